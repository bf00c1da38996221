package dev.matrixops.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.stack.Command;
import dev.matrixops.stack.Json;
import java.util.List;
import java.util.Map;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;

/** Each row is a change to a valid spec, and words that the refusal must hold. */
class RefusedManifestsIT extends AccountStory {
  @Test
  void refusesABadMatrixUser() {
    assertRefuses(
        "MatrixUser",
        "userId: bot",
        """
        userId: null | spec.userId: Required
        userId: "" | must be a localpart such as deploy-bot
        userId: "@bot" | or a full ID such as @deploy-bot:example.org
        userId: "bot:example.org" | or a full ID
        userId: "deploy bot" | without spaces
        displayname: Bot | unknown field "spec.displayname"
        displayName: %s | spec.displayName: Too long
        admin: "true" | must be of type boolean
        avatarUrl: https://example.org/a.png | upload the image to the homeserver first
        erased: true | needs deactivated: true
        threepids: [{medium: phone, address: "1"}] | supported values: "email", "msisdn"
        threepids: [{medium: email, address: bot}] | must be one email address
        threepids: [{medium: email, address: "a@x.org, b@x.org"}] | must be one email address
        threepids: [{medium: msisdn, address: "07700 900123"}] | starts with its country code
        threepids: [%s] | spec.threepids: Too many
        externalIds: [{authProvider: oidc}] | externalId: Required
        externalIds: [{authProvider: oidc, externalId: 4711}] | must be of type string
        mode: observe | supported values: "Enforce", "Observe"
        deletionPolicy: Delete | "Retain"
        homeserverRef: {name: My_Server} | must be a Kubernetes name
        password: {logoutDevices: true} | exactly one of secretRef and generate
        accessToken: {secretName: token, ttl: 30d} | there is no unit for days
        devices: {maxIdle: 0s} | of at least 1s
        crossSigning: {secretName: identity} | needs accessToken.deviceId
        {accessToken: {secretName: s, deviceId: BOT}, crossSigning: {secretName: s}} | must differ
        """
            .formatted("x".repeat(257), "{medium: email, address: a@x.org},".repeat(101)));
  }

  @Test
  void refusesABadUserRatelimit() {
    assertRefuses(
        "UserRatelimit",
        "{userId: bot, messagesPerSecond: 5, burstCount: 10}",
        """
        burstCount: null | spec.burstCount: Required
        messagesPerSecond: null | spec.messagesPerSecond: Required
        burstCount: 0 | would block every message
        messagesPerSecond: -1 | greater than or equal to 0
        messagesPerSecond: 0.2 | must be of type integer
        messagesPerSecond: 1000000001 | less than or equal to
        burstCount: 9223372036854775808 | spec.burstCount
        deletionPolicy: Erase | "Delete"
        """);
  }

  @Test
  void refusesABadMatrixHomeserver() {
    assertRefuses(
        "MatrixHomeserver",
        "{url: 'http://synapse.invalid', auth: {tokenSecretRef: {name: admin, key: token}}}",
        """
        url: synapse.invalid:8008 | must look like http://synapse.matrix.svc:8008
        url: http://admin:secret@synapse.invalid | no credentials
        url: http://synapse.invalid/?a=b | query
        auth: null | spec.auth: Required
        auth: {tokenSecretRef: null} | exactly one of tokenSecretRef and registrationSecretRef
        auth: {registrationSecretRef: {name: a, key: b}} | exactly one of
        maxConcurrentRequests: 0 | greater than or equal to 1
        drift: {sweepInterval: 10ms} | of at least 1s
        drift: {fullCheckInterval: 1d} | there is no unit for days
        deactivationLimit: -1 | greater than or equal to 0
        tenants: [{localparts: ["*"]}] | exactly one of namespaces and namespaceSelector
        tenants: [{namespaces: [team]}] | localparts: Required
        tenants: [{namespaces: [team], localparts: ["*"], allow: [All]}] | "Threepids"
        """);
  }

  @Test
  void refusesToPointAResourceAtAnotherAccount() {
    Map<String, String> specs =
        Map.of(
            "MatrixUser", "userId: bot",
            "UserRatelimit", "{userId: bot, messagesPerSecond: 5, burstCount: 10}");

    specs.forEach(
        (kind, spec) -> {
          apply(manifest(kind, Json.of(spec)));
          assertRefuses(
              kind,
              spec,
              """
              userId: other | create another %1$s
              homeserverRef: {name: other} | create another %1$s
              """
                  .formatted(kind));
        });
  }

  @Test
  void refusesAResourceWithoutASpec() {
    for (String kind : List.of("MatrixUser", "UserRatelimit", "MatrixHomeserver")) {
      assertThat(dryRun(manifest(kind, Json.object()).without("spec")).err())
          .contains("spec: Required");
    }
  }

  private void assertRefuses(String kind, String valid, String table) {
    dryRun(manifest(kind, Json.of(valid))).orFail();
    SoftAssertions softly = new SoftAssertions();
    for (String row : table.lines().toList()) {
      String[] cells = row.split(" \\| ", 2);
      Command.Result result = dryRun(manifest(kind, Json.merge(Json.of(valid), Json.of(cells[0]))));
      softly.assertThat(result.exitCode()).as(row).isEqualTo(1);
      softly.assertThat(result.err()).as(row).contains(cells[1]);
    }
    softly.assertAll();
  }

  private Command.Result dryRun(JsonNode manifest) {
    return namespace().kubectlApply(manifest.toString(), "--dry-run=server");
  }

  private static ObjectNode manifest(String kind, JsonNode spec) {
    return Json.object(
        "apiVersion",
        "matrixops.dev/v1alpha1",
        "kind",
        kind,
        "metadata",
        Map.of("name", "bot"),
        "spec",
        spec);
  }
}
