/**
 * Runs a command's many reads a few at a time, and shows progress. Imports no other package of
 * ours.
 */
@NullMarked
package dev.matrixops.bulk;

import org.jspecify.annotations.NullMarked;
