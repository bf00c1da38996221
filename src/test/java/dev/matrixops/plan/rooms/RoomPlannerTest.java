package dev.matrixops.plan.rooms;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.MatrixUserStatus.Placement;
import dev.matrixops.plan.Grant;
import dev.matrixops.room.Power;
import dev.matrixops.room.RoomState;
import dev.matrixops.room.RoomState.Presence;
import dev.matrixops.stack.Json;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A room is described by words: {@code op=JOINED:100} for a member and its level, which is {@code
 * *} for a creator, and {@code public}. Unless it says otherwise, "boss" is a member at level 100.
 */
class RoomPlannerTest {
  private static final UserId ANN = new UserId("ann", "x");
  private static final UserId OPERATOR = new UserId("op", "x");
  private static final RoomPolicy MANAGED = new RoomPolicy(List.of("#ops:*"), false, Grant.TRUSTED);
  private static final KubernetesSerialization YAML = new KubernetesSerialization();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          public                              |                   | JOIN
          ann=JOINED:30                       |                   |
          op=JOINED:0 ann=INVITED:0           |                   | JOIN
          op=INVITED:0                        |                   | ENTER JOIN
          op=ABSENT:100                       |                   | !Invite @op:x,
          op=BANNED:0                         |                   | !Unban and invite @op:x
          public ann=BANNED:0 op=JOINED:100   | powerLevel: 50    | !lifts no ban
          public op=ABSENT:100                | powerLevel: 50    | ENTER JOIN SET_LEVEL=50
          public                              | powerLevel: 50    | JOIN !power level 100 or more
          op=INVITED:50 ann=JOINED:0          | powerLevel: 10    | ENTER !power level 100 or more
          op=JOINED:100 ann=JOINED:0          | powerLevel: 100   | !Lower powerLevel to 99 or less
          op=JOINED:100 ann=JOINED:0 boss=JOINED:* | powerLevel: 100 | !power level 101 or more
          op=JOINED:* ann=JOINED:0            | powerLevel: 100   | SET_LEVEL=100
          op=JOINED:100 ann=JOINED:100        | powerLevel: 0     | !Only the account itself can step down
          op=JOINED:100 ann=JOINED:100        | membership: Leave | !Only the account itself can leave
          op=ABSENT:150 ann=JOINED:100        | membership: Leave | !Invite @op:x.
          op=JOINED:100 ann=JOINED:*          | powerLevel: 100   | !creator
          op=JOINED:150 ann=JOINED:100 boss=ABSENT:100 | powerLevel: 99 | !last admin
          op=JOINED:150 ann=JOINED:100 boss=ABSENT:100 | membership: Leave | !last admin
          op=JOINED:* ann=JOINED:100 boss=ABSENT:100 | powerLevel: 99 | SET_LEVEL=99
          op=JOINED:* ann=JOINED:100          | membership: Leave | REMOVE
          op=JOINED:50 ann=INVITED:0          | membership: Leave | REMOVE
          op=JOINED:49 ann=JOINED:0           | membership: Leave | !power level 50 or more
          ann=BANNED:0                        | membership: Leave |
          """)
  void anEntryBecomesStepsOrARefusal(String room, String entry, String expected) {
    assertPlan(plan(MANAGED, room, entry, null, Eligibility.ELIGIBLE), expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          boss=JOINED:100              |                 | TAKE_ADMIN ENTER JOIN
          public                       |                 | JOIN
          op=JOINED:0 boss=JOINED:*    | powerLevel: 99  | TAKE_ADMIN JOIN SET_LEVEL=99
          op=JOINED:0 boss=JOINED:*    | powerLevel: 100 | JOIN !could not take back
          op=ABSENT:150 boss=JOINED:*  |                 | !Invite @op:x.
          boss=ABSENT:100              |                 | !Invite @op:x.
          op=BANNED:0                  |                 | !Unban
          """)
  void adminIsTakenOnlyWhereItIsNeededAndWouldHelp(String room, String entry, String expected) {
    assertPlan(
        plan(
            new RoomPolicy(MANAGED.managed(), true, Grant.TRUSTED),
            room,
            entry,
            null,
            Eligibility.ELIGIBLE),
        expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ann=JOINED:50 | joined: true, powerLevel: 50            | REMOVE RESET_LEVEL=0
          ann=JOINED:50 | powerLevel: 50, formerPowerLevel: 20    | RESET_LEVEL=20
          ann=JOINED:10 | powerLevel: 10, formerPowerLevel: 50    |
          ann=JOINED:-1 | powerLevel: -1                          | RESET_LEVEL=0
          ann=JOINED:25 | powerLevel: 50                          |
          ann=JOINED:50 | powerLevel: 50, pendingPowerLevel: 10   | RESET_LEVEL=0
          ann=JOINED:10 | powerLevel: 50, pendingPowerLevel: 10   | RESET_LEVEL=0
          ann=BANNED:0  | joined: true                            |
          """)
  void anEntryThatHasGoneUndoesWhatTheOperatorDid(String room, String placement, String expected) {
    RoomPlan plan = plan(MANAGED, "op=JOINED:100 " + room, "gone", placement, Eligibility.ELIGIBLE);

    assertPlan(plan, expected);
    assertThat(plan.placements(any -> false)).hasSize(expected == null ? 0 : 1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          '#ops:x' | '#ops:*' | 50 | JOIN SET_LEVEL=50
          !ops     | !o*      | 50 | JOIN SET_LEVEL=50
          '#ops:x' | '#ops:x' | 49 | JOIN !no level above 49
          '#ops:x' | '#team*' | 50 | !may not name
          '#team*' | *        | 50 | !may not name
          """)
  void aTenantNeedsBothLists(String managed, String granted, long ceiling, String expected) {
    RoomPolicy policy =
        new RoomPolicy(
            List.of(managed),
            false,
            new Grant(false, Set.of(), Map.of(granted, ceiling, "#other:x", 99L)));

    assertPlan(
        plan(policy, "op=JOINED:100", "powerLevel: 50", null, Eligibility.ELIGIBLE), expected);
  }

  @Test
  void anAccountAtRestOnlyLoses() {
    assertPlan(
        plan(MANAGED, "op=JOINED:100", "powerLevel: 50", null, Eligibility.INELIGIBLE), null);
    assertPlan(
        plan(
            MANAGED, "op=JOINED:100 ann=ABSENT:60", "powerLevel: 50", null, Eligibility.INELIGIBLE),
        "SET_LEVEL=50");
    assertPlan(
        plan(MANAGED, "public", null, null, new Eligibility(false, Optional.of(Field.SUSPENDED))),
        "!is suspended");
  }

  @Test
  void aRoomThatIsNoLongerManagedIsNotTouched() {
    RoomPolicy other = new RoomPolicy(List.of("#other:x"), false, Grant.TRUSTED);
    RoomPlan listed =
        plan(other, "op=JOINED:100 ann=JOINED:0", null, "joined: true", Eligibility.ELIGIBLE);
    RoomPlan gone =
        plan(other, "op=JOINED:100 ann=JOINED:0", "gone", "joined: true", Eligibility.ELIGIBLE);

    assertPlan(listed, "!not a managed room");
    assertThat(listed.placements(any -> false)).hasSize(1);
    assertPlan(gone, null);
    assertThat(gone.abandoned()).containsExactly("#ops:x");
  }

  @Test
  void twoEntriesThatDisagreeAboutOneRoomDoNothing() {
    RoomLookup room = room("op=JOINED:100 ann=JOINED:0");
    var entries = List.of(entry("#ops:x", null), entry("!ops", "membership: Leave"));
    var request =
        new RoomRequest(ANN, entries, List.of(placement("joined: true")), MANAGED, OPERATOR);

    assertPlan(
        RoomPlanner.plan(
            request, RoomFacts.of(Map.of("#ops:x", room, "!ops", room)), Eligibility.ELIGIBLE),
        "!#ops:x and !ops");
  }

  @Test
  void anAliasThatIsGoneRemovesNobody() {
    var request =
        new RoomRequest(
            ANN,
            List.of(entry("#ops:x", null)),
            List.of(placement("joined: true")),
            MANAGED,
            OPERATOR);
    var survey =
        Map.of("#ops:x", new RoomLookup.NoAlias(), "!ops", room("op=JOINED:100 ann=JOINED:0"));

    assertPlan(
        RoomPlanner.plan(request, RoomFacts.of(survey), Eligibility.ELIGIBLE),
        "!No room has the alias");
  }

  @Test
  void onlyStepsThatAreBegunAreRecorded() {
    RoomPlan plan =
        plan(MANAGED, "op=JOINED:100 ann=ABSENT:20", "powerLevel: 50", null, Eligibility.ELIGIBLE);

    assertThat(plan.placements(any -> false)).isEmpty();
    assertThat(plan.placements(any -> true))
        .containsExactly(placement("joined: true, formerPowerLevel: 20, pendingPowerLevel: 50"));
  }

  /** {@code expected} has the steps, and after an exclamation mark a part of the refusal. */
  private static void assertPlan(RoomPlan plan, String expected) {
    String[] parts = requireNonNullElse(expected, "").split("!", 2);
    assertThat(
            plan.steps().stream()
                .map(step -> step.kind() + (step.isLevel() ? "=" + step.to() : ""))
                .collect(Collectors.joining(" ")))
        .isEqualTo(parts[0].strip());
    assertThat(plan.refusals())
        .hasSize(parts.length - 1)
        .allSatisfy(refusal -> assertThat(refusal.message()).contains(parts[1], "#ops:x"));
  }

  private static RoomPlan plan(
      RoomPolicy policy, String room, String entry, String placement, Eligibility eligibility) {
    var request =
        new RoomRequest(
            ANN,
            "gone".equals(entry) ? List.of() : List.of(entry("#ops:x", entry)),
            placement == null ? List.of() : List.of(placement(placement)),
            policy,
            OPERATOR);
    return RoomPlanner.plan(
        request, RoomFacts.of(Map.of("#ops:x", room(room), "!ops", room(room))), eligibility);
  }

  private static MatrixUserSpec.Room entry(String name, String fields) {
    return YAML.convertValue(
        Json.of("{room: '" + name + "', " + requireNonNullElse(fields, "") + "}"),
        MatrixUserSpec.Room.class);
  }

  private static Placement placement(String fields) {
    return YAML.convertValue(
        Json.of("{room: '#ops:x', roomId: '!ops', " + fields + "}"), Placement.class);
  }

  private static RoomLookup room(String words) {
    Map<String, Presence> members = new HashMap<>();
    Map<String, Long> levels = new HashMap<>();
    Set<String> creators = new HashSet<>();
    for (String word : ("boss=JOINED:100 " + words).replace(" public", "").split(" ", -1)) {
      String[] parts = word.split("[=:]", -1);
      String user = "@" + parts[0] + ":x";
      members.put(user, Presence.valueOf(parts[1]));
      if (parts[2].equals("*")) {
        creators.add(user);
      } else {
        levels.put(user, Long.valueOf(parts[2]));
      }
    }
    boolean open = words.contains("public");
    return new RoomLookup.Found(
        new RoomState(
            "!ops",
            Optional.of("#ops:x"),
            Set.of(),
            new RoomState.Door(open, Set.of()),
            members,
            new Power(levels, creators, 0, 0, 50, 100),
            new RoomState.Lineage(Optional.empty(), Optional.empty())),
        open,
        Optional.empty());
  }
}
