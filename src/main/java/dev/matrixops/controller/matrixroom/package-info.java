/**
 * The passes and the sweeps over MatrixRooms; the way in is {@link
 * dev.matrixops.controller.matrixroom.MatrixRoomLoop}. It is no API.
 */
@NullMarked
package dev.matrixops.controller.matrixroom;

import org.jspecify.annotations.NullMarked;
