package dev.matrixops.plan.matrixroom;

import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixRoomSpec;
import dev.matrixops.plan.rooms.RoomLookup;
import dev.matrixops.room.Power;
import dev.matrixops.room.RoomSettings;
import dev.matrixops.room.RoomState;
import dev.matrixops.room.Setting;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A room as Synapse creates it for the operator, before any setting. */
final class BlankRoom {
  static final long ADMIN = 100;
  private static final long MODERATOR = 50;

  private BlankRoom() {}

  /** Its alias stands for its ID. */
  static RoomLookup.Found of(RoomGoal goal, int version) {
    String alias = goal.spec().room();
    String operator = goal.operator().toString();
    var settings =
        new RoomSettings(
            version,
            goal.spec().type() == MatrixRoomSpec.Type.SPACE,
            operator,
            "",
            Map.of(
                Setting.JOIN_RULE,
                "invite",
                Setting.HISTORY_VISIBILITY,
                "shared",
                Setting.ALIAS,
                alias),
            Set.of(),
            Set.of(),
            Map.of());
    Set<String> founders =
        Stream.concat(Stream.of(goal.operator()), goal.owners().stream())
            .map(UserId::toString)
            .collect(Collectors.toSet());
    Power power =
        settings.creatorsOutrank()
            ? new Power(Map.of(), founders, 0, 0, MODERATOR, ADMIN)
            : new Power(
                founders.stream().collect(Collectors.toMap(id -> id, id -> ADMIN)),
                Set.of(),
                0,
                0,
                MODERATOR,
                ADMIN);
    return new RoomLookup.Found(
        new RoomState(
            alias,
            Optional.of(alias),
            Set.of(),
            new RoomState.Door(false, Set.of()),
            Map.of(operator, RoomState.Presence.JOINED),
            power,
            new RoomState.Lineage(Optional.empty(), Optional.empty()),
            settings,
            Map.of()),
        true,
        Optional.empty());
  }
}
