/**
 * Decides which MatrixUsers a directory writes. This is no API; like all of {@code plan}, it does
 * no I/O and reads no clock.
 */
@NullMarked
package dev.matrixops.plan.directory;

import org.jspecify.annotations.NullMarked;
