package dev.matrixops.credentials;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Story;
import dev.matrixops.stack.Wait;
import org.junit.jupiter.api.Test;

class HonestStatusIT extends Story {
  @Test
  void aTokenThatCannotBeRenewedIsNotReportedAsReady() {
    Homeserver server = homeserver();
    Resource bot = user("bot", "accessToken: {secretName: token, ttl: 9s}").awaitSynced();

    server.secret().putWatched("token", "wrong");
    bot.awaitReason("HomeserverNotReady");

    server.secret().putWatched("token", server.admin().token());
    bot.awaitSynced();
  }

  @Test
  void aSecretWithoutTheLabelIsFoundLongBeforeTheNextFullCheck() {
    homeserver("drift: {fullCheckInterval: 24h}");
    Resource bot =
        user("bot", "password: {secretRef: {name: late, key: password}}")
            .awaitReason("SecretNotFound");

    secret("late").put("password", "better-late");

    bot.awaitSynced();
    assertThat(synapse().acceptsPassword(id("bot"), "better-late")).isTrue();
  }

  @Test
  void anAdmissionPolicyThatRefusesTheSecretIsQuoted() {
    String policy =
        """
        apiVersion: admissionregistration.k8s.io/v1
        kind: ValidatingAdmissionPolicy
        metadata: {name: ${ns}}
        spec:
          matchConstraints:
            resourceRules: [{apiGroups: [""], apiVersions: [v1], operations: [CREATE], resources: [secrets]}]
          validations: [{expression: "false", message: Secrets need a cost centre}]
        ---
        apiVersion: admissionregistration.k8s.io/v1
        kind: ValidatingAdmissionPolicyBinding
        metadata: {name: ${ns}}
        spec:
          policyName: ${ns}
          validationActions: [Deny]
          matchResources: {namespaceSelector: {matchLabels: {kubernetes.io/metadata.name: ${ns}}}}
        """
            .replace("${ns}", namespace().name());
    Homeserver server = homeserver();
    namespace().kubectlApply(policy).orFail();
    Wait.until(
        "the policy to apply",
        () ->
            namespace()
                    .kubectl("create", "secret", "generic", "probe", "--dry-run=server")
                    .exitCode()
                != 0);

    Resource bot = user("bot", "accessToken: {secretName: token}").awaitReason("Rejected");

    assertThat(bot.message()).contains("Secrets need a cost centre");
    assertThat(server.proxy().writes()).noneMatch(call -> call.path().endsWith("/login"));
  }
}
