package dev.matrixops.hack.soak;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.SynapseAdmin;
import dev.matrixops.stack.Http;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** A short soak. {@code -Dsoak.seed=N} chooses another. */
class SoakIT {
  private static final long SEED = Long.getLong("soak.seed", 1);

  @Test
  void leavesEveryAccountAsDeclaredAndWouldNoticeIfNot() {
    try (Trial trial = new Trial(SEED, 30)) {
      trial.wreakHavoc(Duration.ofSeconds(30));
      Trial.Findings findings = trial.settle();

      assertThat(findings.mismatches()).as("seed %d%n%s", SEED, trial.chaos).isEmpty();
      assertThat(trial.chaos.of("faults: SIGKILL")).isPositive();
      assertThat(findings.counts().of("tokens: dead")).isPositive();

      trial.operator.kill();
      String victim = sabotage(trial);
      assertThat(String.join("\n", trial.check().mismatches()))
          .contains(
              victim + ": locked should be false",
              victim + ": the password works should be true",
              victim + ": burstCount should be",
              "a minted token of " + victim,
              "a bystander was changed");
    }
  }

  private static String sabotage(Trial trial) {
    Person person =
        trial.everybody().stream()
            .filter(one -> !one.deleted && !one.declares("deactivated") && !one.declares("locked"))
            .filter(one -> one.spec.has("password"))
            .findFirst()
            .orElseThrow();
    SynapseAdmin synapse = trial.synapse;
    String id = synapse.server().userId(person.name);
    synapse.putAccount(id, "{locked: true, password: sabotaged}");
    synapse.setRatelimit(id, 999, 999);
    new Http(trial.proxy.url(), synapse.server().admin().token())
        .post("/_synapse/admin/v1/users/" + Http.segment(id) + "/login", "")
        .orFail();
    synapse.putAccount(synapse.server().userId("bystander"), "displayname: Sabotaged");
    return id;
  }
}
