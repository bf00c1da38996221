package dev.matrixops.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Resource;
import dev.matrixops.stack.Cluster;
import dev.matrixops.stack.Command;
import dev.matrixops.stack.OperatorProcess;
import org.junit.jupiter.api.Test;

class ConfinedIT extends ConfinedStory {
  @Test
  void withRolesAloneItManagesAccountsCredentialsAndTheirEnd() {
    assertThat(release.manifests(chart))
        .map(object -> object.path("kind").asText())
        .contains("Role")
        .doesNotContain("ClusterRole", "ClusterRoleBinding");
    assertThat(mayReadSecretsIn(namespace().name())).isTrue();
    assertThat(mayReadSecretsIn("default")).isFalse();
    OperatorProcess operator = startReplica();
    connect();

    Resource bot =
        user("bot", "{accessToken: {secretName: token}, deletionPolicy: Lock}").awaitSynced();
    Resource limit = ratelimit("bot", "{messagesPerSecond: 7, burstCount: 9}").awaitSynced();

    bot.awaitEvent("Created");
    var session = synapse().session(secret("token").await("accessToken"));
    assertThat(session.userId()).isEqualTo(id("bot"));
    assertThat(synapse().ratelimit(id("bot")).path("burst_count").asInt()).isEqualTo(9);

    limit.delete().awaitGone();
    bot.delete().awaitGone();

    assertThat(synapse().ratelimit(id("bot"))).isEmpty();
    assertThat(synapse().account(id("bot")).path("locked").asBoolean()).isTrue();
    assertThat(session.whoami().errcode()).isEqualTo("M_UNKNOWN_TOKEN");
    assertThat(operator.log()).doesNotContain("is forbidden");
  }

  private boolean mayReadSecretsIn(String other) {
    String account = "system:serviceaccount:" + namespace() + ":" + Cluster.OPERATOR;
    Command question =
        cluster().kubectl("auth", "can-i", "get", "secrets", "-n", other, "--as", account);
    return question.run().out().startsWith("yes");
  }
}
