package dev.matrixops.hack.soak;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.stack.Http;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.MasAdmin;
import dev.matrixops.stack.MasSetup;
import dev.matrixops.stack.Reply;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One round of the soak. {@code -Dsoak.seed=N} chooses another. */
@Execution(ExecutionMode.CONCURRENT)
class SoakIT {
  private static final long SEED = Long.getLong("soak.seed", 1);

  @ParameterizedTest(name = "[{index}] under MAS: {0}")
  @ValueSource(booleans = {false, true})
  void leavesEveryAccountAsPlannedAndDeclaredAndWouldNoticeIfNot(boolean underMas) {
    try (Trial trial = new Trial(SEED, 14, underMas)) {
      Trial.Findings findings = trial.run(Duration.ZERO, step -> {});

      assertThat(findings.mismatches()).as("seed %d%n%s", SEED, trial.chaos).isEmpty();
      assertThat(trial.chaos.of("faults: SIGKILL")).isPositive();
      assertThat(trial.chaos.of("commits: restrictions beside a hang")).isPositive();
      assertThat(findings.counts().of("tokens: dead")).isPositive();

      trial.operator.kill();
      assertNoticesSabotage(trial);
    }
  }

  private static void assertNoticesSabotage(Trial trial) {
    Person victim =
        trial.everybody().stream()
            .filter(one -> !one.deleted && !one.declares("deactivated") && !one.declares("locked"))
            .filter(one -> one.spec.has("password"))
            .findFirst()
            .orElseThrow();
    String id = trial.servers.id(victim.name);
    // With no operator, nothing that this commit promises can happen.
    Commit commit =
        new Commit(
            trial,
            () -> {
              victim.spec.put("displayName", "Promised");
              return Set.of(victim);
            });

    List<String> writes = trial.round.writesDuring(() -> sabotage(trial, victim));

    assertThat(writes).isNotEmpty();
    assertThat(String.join("\n", commit.mismatches()))
        .contains(id + ": displayName was to go", id + ": burstCount went from");
    assertThat(String.join("\n", trial.check().mismatches()))
        .contains(
            id + ": the password works should be true",
            id + ": burstCount should be",
            "token of " + id,
            "a bystander was changed");
    lock(trial.servers, victim);
    victim.spec.remove("rooms");
    trial.rooms.newest(Rooms.ALIASES.get(0)).setLevel(id, 99);
    assertThat(String.join("\n", trial.check().mismatches()))
        .contains(id + ": locked should be false")
        .containsPattern(id + ": (should not be|the level should be 0, but is 99) in #");
  }

  private static void sabotage(Trial trial, Person victim) {
    Servers servers = trial.servers;
    String id = servers.id(victim.name);
    servers.synapse.setRatelimit(id, 999, 999);
    servers.synapse.putAccount(servers.id("bystander"), "displayname: Sabotaged");
    if (servers.underMas()) {
      servers.mas().setPassword(victim.name, "sabotaged");
      String client = MasSetup.TEST_CLIENT;
      Reply grant =
          servers.mas().requestToken(client, servers.mas().server().setup().clientSecret(client));
      new Http(servers.masProxy.orElseThrow().url(), grant.orFail().path("access_token").asText())
          .post(
              MasAdmin.API + "/personal-sessions",
              Json.object("actor_user_id", servers.mas().idOf(victim.name))
                  .put("scope", MasAdmin.CLIENT_SCOPE)
                  .put("human_name", "Stray"))
          .orFail();
    } else {
      servers.synapse.putAccount(id, "password: sabotaged");
      new Http(servers.proxy.url(), servers.synapse.server().admin().token())
          .post("/_synapse/admin/v1/users/" + Http.segment(id) + "/login", "")
          .orFail();
    }
  }

  private static void lock(Servers servers, Person victim) {
    if (servers.underMas()) {
      servers.mas().act(victim.name, "lock", "").orFail();
    } else {
      servers.synapse.putAccount(servers.id(victim.name), "locked: true");
    }
  }
}
