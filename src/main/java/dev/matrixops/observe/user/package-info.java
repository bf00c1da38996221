/**
 * Reads what the plan for a MatrixUser asks for, for the operator and the plan command alike. This
 * is no API; imports the rest of {@code observe}, and what that imports.
 */
@NullMarked
package dev.matrixops.observe.user;

import org.jspecify.annotations.NullMarked;
