/**
 * Plans the writes for a MatrixRoom; start at {@link
 * dev.matrixops.plan.matrixroom.MatrixRoomPlanner}. It is no API.
 */
@NullMarked
package dev.matrixops.plan.matrixroom;

import org.jspecify.annotations.NullMarked;
