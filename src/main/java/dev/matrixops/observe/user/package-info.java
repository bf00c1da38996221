/**
 * Reads what the plan for a MatrixUser asks for, for the operator and the plan command alike. This
 * is no API; imports {@code account}, {@code api}, {@code authority}, {@code plan} and {@code
 * synapse}.
 */
@NullMarked
package dev.matrixops.observe.user;

import org.jspecify.annotations.NullMarked;
