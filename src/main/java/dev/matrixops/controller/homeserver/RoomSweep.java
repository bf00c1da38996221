package dev.matrixops.controller.homeserver;

import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.observe.rooms.RoomReader;

/** A part of each sweep that looks at rooms, and shares its reads with the other parts. */
public interface RoomSweep {
  void run(MatrixHomeserver homeserver, Connection connection, RoomReader rooms);
}
