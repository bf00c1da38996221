package dev.matrixops.controller.homeserver;

import dev.matrixops.api.MatrixHomeserverStatus;
import dev.matrixops.authority.Backend;
import dev.matrixops.observe.rooms.RoomCache;
import dev.matrixops.observe.rooms.RoomReader;
import dev.matrixops.plan.intent.Intent;
import dev.matrixops.plan.pass.ServerIdentity;
import dev.matrixops.synapse.Server;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * A homeserver that works, with admin rights.
 *
 * @param basis changes whenever tokens that were issued before may have ended or moved
 */
public record Connection(
    Backend backend,
    Server server,
    ServerIdentity identity,
    Optional<MatrixHomeserverStatus.FormerAdmin> formerAdmin,
    List<Object> basis) {
  /** Its requests are shared, so none is abandoned because one caller has moved on. */
  public RoomReader rooms(RoomCache cache, Instant since, RoomReader.Patience patience) {
    return new RoomReader(
        cache, backend.synapse().abandoningIf(() -> false), server.admin(), since, patience);
  }

  public Intent intent(Instant now) {
    return new Intent(server.authority(), backend.providers(), now);
  }
}
