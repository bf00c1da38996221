package dev.matrixops.plan.directory;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.matrixops.account.UserId;
import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixDirectory;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.directory.DirectoryEntry;
import dev.matrixops.directory.Snapshot;
import dev.matrixops.importer.DirectoryPeople;
import dev.matrixops.stack.Json;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Entries are written as "ID:NAME", then "!" if disabled, then groups after a space each. */
class DirectoryPlannerTest {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final JsonNode HOLDING = Json.of("status: {holdsAccount: true, origin: Created}");
  private static final Instant START = Instant.parse("2026-06-01T00:00:00Z");

  private final Map<String, JsonNode> stored = new TreeMap<>();
  private String spec = "{}";
  private Instant now = START;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1:a            | 1:a, 2:b          | create b                 |
          1:a            | 1:b               |                          |
          1:a, 2:b       | 1:b, 2:a          |                          |
          1:a eng        | 1:a ops           | change a: groups         |
          1:a            | 1:a!, 2:b         | offboard a, create b     |
          1:a!           | 1:a               | restore a                |
          1:a, 2:b       | 2:b               | offboard a               |
          1:a, 2:b       | 2:b, 3:a          | offboard a               | another person's account
          1:a            | 1:b, 2:a          |                          | another person's account
          1:a            | 1:a, 2:b, 3:B     |                          | shares its ID or its name
          1:a            | 1:a, 2:b, 2:c     |                          | shares its ID or its name
          1:a, 2:b       | :a, 2:b           |                          | has no ID
          1:a            | 1:a, 2:operator   |                          | operator's own account
          1:a eng, 2:b eng | 1: ops, 2:b eng | change a: groups         | 1:
          1:a, 2:b       | 1:!, 2:b          | offboard a               | 1:
          """)
  void aChangeInTheDirectoryCallsForTheseWrites(
      String before, String after, String writes, String skipped) {
    follow(before);

    DirectoryPlan plan = follow(after);

    assertThat(words(plan.complete().all())).isEqualTo(Objects.toString(writes, ""));
    assertThat(plan.skipped().isEmpty()).isEqualTo(skipped == null);
    assertThat(plan.skipped()).allMatch(line -> line.contains(skipped));
    assertThat(follow(after).complete().all()).isEmpty();
  }

  @Test
  void onlyWhoIsGoneCountsAgainstTheLimit() {
    follow("1:a, 2:b, 3:c, 4:d");

    DirectoryPlan plan = follow("1:a!, 3:c, 4:d");

    assertThat(words(plan.stated().all())).isEqualTo("offboard a");
    assertThat(words(plan.held())).isEqualTo("offboard b");
    assertThat(plan.absence().orElseThrow().what()).contains("1 person");
  }

  @Test
  void anAdminGroupThatIsMissingDemotesNobody() {
    spec = "adminGroups: [admins]";
    follow("1:a admins, 2:b admins");
    follow("1:a admins, 2:b");
    assertThat(stored.values())
        .extracting(user -> user.at("/spec/admin").toString())
        .containsExactly("true", "false");

    DirectoryPlan plan = follow("1:a, 2:b");

    assertThat(stored.get("corp-a").at("/spec/admin").asBoolean()).isTrue();
    assertThat(plan.refusal().orElseThrow().message()).contains("no group admins");
  }

  @Test
  void aReturnStartsTheTimeToDeactivationAgain() {
    spec = "deactivateLeaversAfter: 10h";
    follow("1:a");
    follow("1:a!");
    now = START.plusSeconds(9 * 3600);
    follow("1:a");
    follow("1:a!");
    now = START.plusSeconds(18 * 3600);
    assertThat(follow("1:a!").complete().all()).isEmpty();

    now = START.plusSeconds(19 * 3600);
    assertThat(words(follow("1:a!").complete().all())).isEqualTo("deactivate a");
  }

  @Test
  void aReturnerWhoIsSkippedIsNotDeactivated() {
    spec = "deactivateLeaversAfter: 1h";
    follow("1:a");
    follow("1:a!");
    now = START.plusSeconds(3600);
    assertThat(words(follow("1:a!").complete().all())).isEqualTo("deactivate a");

    follow("1:");

    assertThat(stored.get("corp-a").path("spec").has("deactivateAfter")).isFalse();
  }

  @ParameterizedTest
  @ValueSource(strings = {"2:b", "1:!, 2:b"})
  void aLeaverFollowsWhatTheTemplateSaysAboutLeaving(String entries) {
    spec = "template: {mode: Observe, deletionPolicy: Erase}";
    follow("1:a, 2:b");
    spec = "template: {adopt: true}";

    follow(entries);

    assertThat(stored.get("corp-a").path("spec"))
        .isEqualTo(
            Json.of(
                "{userId: a, homeserverRef: {name: default}, displayName: Name, offboarded: true,"
                    + " adopt: true, deletionPolicy: Retain}"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "metadata: {annotations: {matrixops.dev/directory-id: '1'}}",
        "spec: {externalIds: [{authProvider: sso, externalId: '1'}]}"
      })
  void aPersonWhoWasRenamedBeforeATakeoverKeepsTheAccount(String link) {
    spec = "authProvider: sso";
    stored.put(
        "old",
        Json.merge(
            Json.of("{metadata: {name: old, namespace: matrix}, spec: {userId: old}}"),
            Json.of(link)));
    follow("1:new");
    assertThat(follow("1:new").complete().all()).isEmpty();

    stored.remove("old");
    follow("1:new");

    assertThat(stored.values())
        .extracting(user -> user.at("/spec/userId").asText() + user.at("/spec/mode").asText())
        .containsExactly("old");
  }

  @Test
  void aTakeoverGivesTheAccountOfAnImportsLeaverToNoNamesake() {
    String imported =
        "{metadata: {name: %s, namespace: matrix, annotations: {matrixops.dev/directory-id: '%s'}},"
            + " spec: {userId: %1$s, offboarded: %s}}";
    stored.put("a", Json.of(imported.formatted("a", "1", false)));
    stored.put("b", Json.of(imported.formatted("b", "2", true)));
    follow("1:a, 3:b");

    stored.keySet().removeAll(List.of("a", "b"));
    DirectoryPlan plan = follow("1:a, 3:b");

    assertThat(words(plan.complete().all())).isEqualTo("offboard b, create a");
    assertThat(plan.skipped()).singleElement().asString().contains("another person's account");
  }

  @Test
  void anOffboardingCarriesNothingThatKubernetesCouldRefuse() {
    follow("1:a");
    spec = "template: {userType: bot}";

    assertThat(follow("1:a! eng").complete().all())
        .flatMap(UserWrite::fields)
        .containsExactly("offboarded");
  }

  @Test
  void aLockThatSomebodyAddedStays() {
    follow("1:a eng");
    stored.compute("corp-a", (name, user) -> Json.merge(user, Json.of("spec: {locked: true}")));

    follow("1:a! eng");
    follow("1:a ops");

    assertThat(stored.get("corp-a").at("/spec/locked").asBoolean()).isTrue();
  }

  @Test
  void afterAnyHistoryAnAccountStillBelongsToItsFirstPersonAndASecondReadWritesNothing() {
    Random dice = new Random(1);
    for (int history = 0; history < 50; history++) {
      stored.clear();
      Map<String, String> owners = new HashMap<>();
      for (int read = 0; read < 6; read++) {
        String entries =
            dice.ints(4, 0, 6)
                .distinct()
                .mapToObj(
                    id ->
                        id
                            + ":n"
                            + dice.nextInt(6)
                            + (dice.nextInt(4) == 0 ? "!" : "")
                            + " g"
                            + dice.nextInt(2))
                .collect(Collectors.joining(", "));
        follow(entries);

        assertThat(words(follow(entries).complete().all())).as(entries).isEmpty();
        stored.forEach(
            (name, user) -> {
              String id = user.at("/metadata/annotations").path(Contract.DIRECTORY_ID).asText();
              assertThat(owners.computeIfAbsent(name, any -> id)).isEqualTo(id);
              assertThat(user.at("/spec/offboarded").asBoolean())
                  .as("%s in %s", id, entries)
                  .isEqualTo(!entries.matches(".*" + id + ":n\\d .*"));
            });
      }
    }
  }

  /** Plans for these entries, and stores all of the writes. */
  private DirectoryPlan follow(String entries) {
    MatrixDirectory directory =
        JSON.convertValue(
            Json.merge(
                Json.of("{metadata: {name: corp, namespace: matrix}, spec: {ldap: {}}}"),
                Json.object("spec", Json.of(spec))),
            MatrixDirectory.class);
    MatrixHomeserver homeserver =
        JSON.convertValue(
            Json.of("{metadata: {name: default, namespace: matrix}, spec: {}}"),
            MatrixHomeserver.class);
    List<DirectoryEntry> listed =
        Stream.of(entries.split(", ")).map(DirectoryPlannerTest::entry).toList();
    Set<String> groups =
        listed.stream().flatMap(entry -> entry.groups().stream()).collect(Collectors.toSet());
    DirectoryPlan plan =
        DirectoryPlanner.plan(
            new DirectoryGoal(
                directory,
                homeserver,
                "example.org",
                Set.of(new UserId("operator", "example.org")),
                now),
            DirectoryPeople.of(new Snapshot(listed, Optional.of(groups)), directory.spec()),
            stored.values().stream()
                .map(user -> JSON.convertValue(user, MatrixUser.class))
                .toList());
    plan.complete()
        .all()
        .forEach(
            write ->
                stored.put(
                    write.name().name(),
                    Json.merge(
                        stored.getOrDefault(write.name().name(), Json.object()), write.patch())));
    // A MatrixUser gets an account unless it is a leaver's from the start.
    stored.replaceAll(
        (name, user) -> user.at("/spec/offboarded").asBoolean() ? user : Json.merge(user, HOLDING));
    return plan;
  }

  private static DirectoryEntry entry(String text) {
    List<String> words = List.of(text.split(" "));
    String[] key = words.get(0).replace("!", "").split(":", -1);
    return new DirectoryEntry(
        words.get(0),
        key[0],
        key[1],
        "Name",
        List.of(),
        text.contains("!"),
        new TreeSet<>(words.subList(1, words.size())),
        Optional.empty());
  }

  private static String words(List<UserWrite> writes) {
    return writes.stream()
        .map(write -> write.summary().replaceAll("@|:example.org", ""))
        .collect(Collectors.joining(", "));
  }
}
