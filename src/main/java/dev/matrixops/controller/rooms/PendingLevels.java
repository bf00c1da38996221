package dev.matrixops.controller.rooms;

import dev.matrixops.api.MatrixUser;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.rooms.RoomRequest;
import dev.matrixops.plan.rooms.RoomStep;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The levels that one pass has left to be written, and what has become of them. */
final class PendingLevels {
  final MatrixUser user;
  final RoomRequest request;
  final long homeserverGeneration;
  final boolean repairsDrift;
  final Instant time;

  // The queue's lock guards these until a pass has taken them back.
  final List<RoomStep> waiting = new ArrayList<>();
  final Set<RoomStep> repeats = new HashSet<>();
  final Map<RoomStep, Refusal> failures = new HashMap<>();
  final Set<RoomStep> written = new HashSet<>();
  boolean toldOfLimit;

  PendingLevels(
      MatrixUser user,
      RoomRequest request,
      long homeserverGeneration,
      boolean repairsDrift,
      Instant time) {
    this.user = user;
    this.request = request;
    this.homeserverGeneration = homeserverGeneration;
    this.repairsDrift = repairsDrift;
    this.time = time;
  }
}
