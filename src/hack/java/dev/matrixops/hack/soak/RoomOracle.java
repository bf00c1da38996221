package dev.matrixops.hack.soak;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.Room;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Compares an account's rooms with what was declared. Only the operator gives anything lasting
 * here, so a place or a level that no entry declares is one that it has failed to take back.
 *
 * @param states by room ID
 */
record RoomOracle(Rooms rooms, Map<String, Rooms.State> states) {
  List<String> mismatches(Person person, JsonNode account) {
    String id = account.path("name").asText();
    boolean deactivated = account.path("deactivated").asBoolean();
    List<String> found = new ArrayList<>();
    for (String alias : Rooms.ALIASES) {
      for (Room room : rooms.versions(alias)) {
        Rooms.State state = states.get(room.id());
        boolean replaced = !room.equals(rooms.newest(alias));
        String where = " in %s%s (%s)".formatted(replaced ? "a former " : "", alias, room.id());
        if (deactivated && state.has(id)) {
          found.add(id + ": is deactivated, but still" + where);
        } else if (!person.deleted) {
          boolean gains = !replaced && !deactivated && person.mayGain();
          fault(person, alias, gains, state.has(id), state.level(id))
              .ifPresent(fault -> found.add(id + ": " + fault + where));
        }
      }
    }
    return found;
  }

  private static Optional<String> fault(
      Person person, String alias, boolean gains, boolean inside, long level) {
    boolean joins = person.joins(alias);
    if (inside ? !joins : joins && gains) {
      return Optional.of(joins ? "should be" : "should not be");
    }
    JsonNode declared = person.entry(alias).path("powerLevel");
    boolean managed = !joins || !declared.isMissingNode();
    if (managed && (level > declared.asLong() || (gains && level < declared.asLong()))) {
      return Optional.of("the level should be %d, but is %d".formatted(declared.asLong(), level));
    }
    return Optional.empty();
  }
}
