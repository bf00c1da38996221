/**
 * What the planners need to know of whoever has the say over accounts. No I/O and no clock. This is
 * no API; imports {@code account}, {@code api} and {@code plan}.
 */
@NullMarked
package dev.matrixops.plan.authority;

import org.jspecify.annotations.NullMarked;
