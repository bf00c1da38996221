package dev.matrixops.plan.rooms;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.api.Reason;
import dev.matrixops.plan.Refusal;
import dev.matrixops.room.Power;
import dev.matrixops.room.RoomState;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A room is written {@code PREDECESSOR<ID>SUCCESSOR}. The look starts at b, and the room x cannot
 * be read.
 */
class UpgradesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          <a>b a<b>c b<c>  | abc | false
          <a> a<b>c <c>    | b   | false
          <a>c a<b>        | b   | false
          gone<b>gone      | b   | false
          b<a>b a<b>a      | ab  | false
          <a>b a<b>x       | ab  | true
          """)
  void aLinkCountsOnlyIfBothRoomsStateIt(String rooms, String versions, boolean doubt) {
    Map<String, RoomLookup> all =
        new HashMap<>(
            Map.of("!x", new RoomLookup.Unread(new Refusal(Reason.UNREACHABLE, ""), "!x", false)));
    for (String room : rooms.split(" ", -1)) {
      String[] parts = room.split("[<>]", -1);
      all.put(
          "!" + parts[1],
          new RoomLookup.Found(
              new RoomState(
                  "!" + parts[1],
                  Optional.empty(),
                  Set.of(),
                  new RoomState.Door(false, Set.of()),
                  Map.of(),
                  new Power(Map.of(), Set.of(), 0, 0, 50, 100),
                  new RoomState.Lineage(link(parts[0]), link(parts[2]))),
              false,
              Optional.empty()));
    }

    Upgrades upgrades = Upgrades.of((RoomLookup.Found) all.get("!b"), RoomFacts.of(all)::get);

    assertThat(
            upgrades.versions().stream()
                .map(version -> version.room().id().substring(1))
                .collect(Collectors.joining()))
        .isEqualTo(versions);
    assertThat(upgrades.doubt().isPresent()).isEqualTo(doubt);
  }

  private static Optional<String> link(String name) {
    return name.isEmpty() ? Optional.empty() : Optional.of("!" + name);
  }
}
