/** Describes existing rooms as MatrixRooms. It is no API. */
@NullMarked
package dev.matrixops.export.rooms;

import org.jspecify.annotations.NullMarked;
