package dev.matrixops.credentials;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.OwnOperator;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Story;
import org.junit.jupiter.api.Test;

class LostKeyIT extends Story {
  @Test
  @OwnOperator
  void losingTheFingerprintKeySendsThePasswordAgainAndLogsNobodyOut() {
    homeserver();
    secret("password").put("password", "unchanged");
    Resource person =
        user(
                "person",
                "password: {secretRef: {name: password, key: password}, logoutDevices: true}")
            .awaitSynced();
    String fingerprint = person.status().path("passwordFingerprint").asText();
    var session = synapse().login(id("person"), "unchanged");

    secret("default-fingerprint-key").resource().delete().awaitGone();
    operator().restart();

    person.awaitStatus(
        status -> !status.path("passwordFingerprint").asText(fingerprint).equals(fingerprint));
    assertThat(session.works()).isTrue();
    assertThat(synapse().acceptsPassword(id("person"), "unchanged")).isTrue();
  }
}
