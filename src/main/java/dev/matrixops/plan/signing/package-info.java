/**
 * Decides what happens to a MatrixUser's cross-signing identity, and which keys of its device are
 * signed. No I/O and no clock. This is no API; imports {@code account}, {@code api} and {@code
 * plan}.
 */
@NullMarked
package dev.matrixops.plan.signing;

import org.jspecify.annotations.NullMarked;
