/**
 * Reads each MatrixDirectory, and writes its MatrixUsers; the way in is {@link
 * dev.matrixops.controller.directory.DirectoryLoop}. This is no API; of {@code controller} it
 * imports {@code homeserver}, {@code report}, {@code resources} and {@code schedule}.
 */
@NullMarked
package dev.matrixops.controller.directory;

import org.jspecify.annotations.NullMarked;
