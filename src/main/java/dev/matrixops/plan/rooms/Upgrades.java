package dev.matrixops.plan.rooms;

import dev.matrixops.plan.Refusal;
import dev.matrixops.room.RoomState;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * A room with those that it replaced and those that replaced it. Anybody can name a predecessor or
 * a successor, so a link counts only if both rooms state it.
 *
 * @param versions oldest first
 * @param doubt why a further one could not be read
 */
public record Upgrades(List<RoomLookup.Found> versions, Optional<Refusal> doubt) {
  public static Upgrades of(RoomLookup.Found start, Function<String, RoomLookup> lookUp) {
    List<Refusal> doubts = new ArrayList<>();
    List<RoomLookup.Found> versions = new ArrayList<>(List.of(start));
    follow(versions, RoomState.Lineage::predecessor, RoomState.Lineage::successor, lookUp, doubts);
    Collections.reverse(versions);
    follow(versions, RoomState.Lineage::successor, RoomState.Lineage::predecessor, lookUp, doubts);
    return new Upgrades(versions, doubts.stream().findFirst());
  }

  private static void follow(
      List<RoomLookup.Found> versions,
      Function<RoomState.Lineage, Optional<String>> onward,
      Function<RoomState.Lineage, Optional<String>> back,
      Function<String, RoomLookup> lookUp,
      List<Refusal> doubts) {
    while (true) {
      RoomState last = versions.get(versions.size() - 1).room();
      RoomLookup next =
          onward
              .apply(last.lineage())
              .filter(id -> id.startsWith("!"))
              .map(lookUp)
              .orElseGet(RoomLookup.NoRoom::new);
      if (next instanceof RoomLookup.Unread unread) {
        doubts.add(unread.why());
      }
      if (!(next instanceof RoomLookup.Found found)
          || !back.apply(found.room().lineage()).equals(Optional.of(last.id()))
          || versions.stream().anyMatch(known -> known.room().id().equals(found.room().id()))) {
        return;
      }
      versions.add(found);
    }
  }
}
