/**
 * Reads from Synapse what the planners need, and no more. Never writes; imports {@code account},
 * {@code api}, {@code plan} and {@code synapse}.
 */
@NullMarked
package dev.matrixops.observe;

import org.jspecify.annotations.NullMarked;
