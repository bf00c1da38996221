package dev.matrixops.plan.pass;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.account.UserId;
import dev.matrixops.api.AccountResource;
import dev.matrixops.api.ManagedResource;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixResource;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Reason;
import dev.matrixops.plan.Refusal;
import dev.matrixops.stack.Json;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The gate and the pass planner together, on an estate of one homeserver. */
class PassPlannerTest {
  private static final Instant NOW = Instant.parse("2026-06-01T00:00:00Z");
  private static final KubernetesSerialization YAML = new KubernetesSerialization();
  private static final Map<String, String> TRAITS =
      Map.ofEntries(
          Map.entry(
              "ready",
              "status: {observedGeneration: 1, userId: '@bot:example.org', conditions: [{type:"
                  + " Ready, reason: Synced}]}"),
          Map.entry("holds", "status: {holdsAccount: true}"),
          Map.entry(
              "token", "status: {accessToken: {issuer: x, expiresAt: '2026-07-01T00:00:00Z'}}"),
          Map.entry(
              "expired", "status: {accessToken: {issuer: x, expiresAt: '2026-05-01T00:00:00Z'}}"),
          Map.entry("lock", "spec: {deletionPolicy: Lock}"),
          Map.entry("observes", "spec: {mode: Observe}"),
          Map.entry("stranger", "metadata: {namespace: elsewhere}"),
          Map.entry("operator", "spec: {userId: operator}"),
          Map.entry("paused", "metadata: {annotations: {matrixops.dev/paused: 'true'}}"),
          Map.entry("going", "metadata: {deletionTimestamp: now}"),
          Map.entry(
              "deleted",
              "metadata: {deletionTimestamp: now, finalizers: [matrixops.dev/cleanup]}"));

  @ParameterizedTest(name = "{0} on {1} after {2}: {3}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
                                   | CONNECTED        | CHANGE             | Converge
                                   | UNKNOWN          | CHANGE             | AwaitHandshake
                                   | missing          | CHANGE             | StandDown HomeserverNotFound revokes
                                   | NOT_READY        | CHANGE             | StandDown HomeserverNotReady revokes
                                   | DOWN             | CHANGE             | StandDown HomeserverNotReady
                                   | CONNECTED unreadable | CHANGE         | Freeze
                                   | CONNECTED rival  | CHANGE             | StandDown Conflict revokes lets-go
          observes                 | CONNECTED rival  | CHANGE             | Converge lets-go
          paused                   | CONNECTED        | CHANGE             | StandDown Paused
                                   | CONNECTED paused | CHANGE             | StandDown Paused
          operator                 | CONNECTED        | CHANGE             | StandDown Protected revokes lets-go
          stranger observes        | CONNECTED        | REVIEW             | StandDown Forbidden revokes lets-go
          stranger paused          | CONNECTED        | REVIEW             | StandDown Forbidden revokes lets-go
          stranger                 | CONNECTED paused | REVIEW             | StandDown Forbidden lets-go
          ready holds              | CONNECTED        | REVIEW             | Skip
          ready holds              | CONNECTED        | REVIEW owed        | Converge
          ready holds observes     | CONNECTED        | REVIEW             | Converge lets-go
          ready                    | CONNECTED        | REVIEW             | Converge
          ready holds              | CONNECTED        | CHECK              | Converge
          holds                    | CONNECTED        | CHANGE backing-off | Skip
          holds                    | CONNECTED        | CHECK backing-off appointment | Converge
          ready holds token        | DOWN             | CHECK              | Skip owes-check
          ready holds token        | DOWN             | REVIEW             | Skip
          ready holds token        | DOWN             | CHECK appointment  | StandDown HomeserverNotReady
          ready holds expired      | DOWN             | REVIEW             | StandDown HomeserverNotReady
          going holds lock         | CONNECTED        | CHANGE             | Ignore
          deleted holds lock       | CONNECTED        | CHANGE             | CleanUp revokes as-holder
          deleted lock             | CONNECTED        | CHANGE             | CleanUp revokes
          deleted holds lock observes | CONNECTED     | CHANGE             | CleanUp revokes lets-go
          deleted holds lock stranger | CONNECTED     | CHANGE             | CleanUp revokes lets-go
          deleted holds lock       | missing          | CHANGE             | CleanUp revokes HomeserverNotFound
          deleted holds token      | NOT_READY        | CHANGE             | CleanUp revokes
          deleted holds token      | DOWN             | CHANGE             | CleanUp HomeserverNotReady
          deleted holds token paused | CONNECTED      | CHANGE             | CleanUp Paused
          deleted holds paused     | CONNECTED        | CHANGE             | CleanUp
          """)
  void decides(String traits, String server, String why, String expected) {
    MatrixUser user = user("bot", traits);
    Trigger occasion =
        new Trigger(
            Trigger.Cause.valueOf(why.split(" ")[0]),
            NOW,
            why.contains("owed"),
            why.contains("backing-off"),
            why.contains("appointment"));

    Access access = new Gate(new OneServer(server)).examine(user);

    assertThat(
            summary(PassPlanner.plan(user, access, occasion))
                + (PassPlanner.letsGo(access) ? " lets-go" : ""))
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "false, UNREACHABLE, false, false",
    "false, UNREACHABLE, true, true",
    "true, UNREACHABLE, false, true",
    "true, PROTECTED, false, false",
    "true, PROTECTED, true, true"
  })
  void aFailedCleanUpHoldsOnlyAResourceThatCanStillFinishIt(
      boolean dismissed, Reason obstacle, boolean stranded, boolean goes) {
    var course = new PassAction.CleanUp(true, Optional.empty(), Optional.empty(), dismissed);

    assertThat(PassPlanner.goesAnyway(course, obstacle, true, stranded)).isEqualTo(goes);
  }

  private static String summary(PassAction course) {
    String details = "";
    if (course instanceof PassAction.Skip skip) {
      details = skip.owesCheck() ? " owes-check" : "";
    } else if (course instanceof PassAction.StandDown down) {
      details =
          " "
              + down.denial().refusal().reason().text()
              + (down.denial().mayRevoke() ? " revokes" : "");
    } else if (course instanceof PassAction.CleanUp up) {
      details =
          (up.revokes() ? " revokes" : "")
              + (up.holder().isPresent() ? " as-holder" : "")
              + up.obstacle().map(why -> " " + why.reason().text()).orElse("");
    }
    return course.getClass().getSimpleName() + details;
  }

  private static MatrixUser user(String name, String traits) {
    JsonNode json =
        Json.of(
            "{metadata: {namespace: matrix, name: %s, generation: 1}, spec: {userId: bot, homeserverRef: {namespace: matrix}}}"
                .formatted(name));
    for (String trait : traits == null ? new String[0] : traits.split(" +")) {
      json = Json.merge(json, Json.of(TRAITS.get(trait)));
    }
    return YAML.convertValue(json, MatrixUser.class);
  }

  private record OneServer(String traits) implements ClusterView {
    @Override
    public Optional<MatrixHomeserver> homeserverOf(ManagedResource resource) {
      return homeservers().findAny();
    }

    @Override
    public Stream<MatrixHomeserver> homeservers() {
      JsonNode json =
          Json.of(
              "{metadata: {namespace: matrix, name: default}, spec: {url: 'http://synapse', auth:"
                  + " {}}}");
      return Stream.of(
              YAML.convertValue(
                  Json.merge(json, Json.of(traits.contains("paused") ? TRAITS.get("paused") : "")),
                  MatrixHomeserver.class))
          .filter(any -> !traits.contains("missing"));
    }

    @Override
    public Health health(MatrixHomeserver homeserver) {
      return Health.valueOf(traits.split(" ")[0]);
    }

    @Override
    public ServerIdentity identity(MatrixHomeserver homeserver) {
      return new ServerIdentity(
          "http://synapse",
          Optional.of("example.org"),
          Optional.empty(),
          Set.of(new UserId("operator", "example.org")));
    }

    @Override
    public Optional<Map<String, String>> labels(
        ManagedResource resource, MatrixHomeserver homeserver) {
      return Optional.of(Map.of());
    }

    @Override
    public Stream<AccountResource> naming(String localpart) {
      return traits.contains("rival") ? Stream.of(user("rival", "holds")) : Stream.empty();
    }

    @Override
    public Optional<Refusal> unreadable(MatrixResource resource) {
      return Optional.of(new Refusal(Reason.INVALID_SPEC, ""))
          .filter(any -> traits.contains("unreadable"));
    }
  }
}
