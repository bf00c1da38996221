package dev.matrixops.released;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.OwnOperator;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Session;
import dev.matrixops.fixture.Story;
import dev.matrixops.fixture.SynapseAdmin;
import dev.matrixops.stack.SynapseSetup;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

@OwnOperator
class UpgradeIT extends Story {
  private static final String STORED = "src/test/resources/released/0.1.0/stored.yaml";

  @Test
  void startsOnWhatTheFirstReleaseStoredAndCarriesOnFromThere() {
    // On a shared Synapse, the admins of other tests would change a homeserver's status.
    useOwnSynapse(SynapseSetup.standard());
    SynapseAdmin other = newSynapse(SynapseSetup.standard().withConfig("server_name: example.net"));
    Homeserver first = draftHomeserver("default");
    Homeserver second = draftHomeserver("second", other);
    Map<String, String> live = FirstReleaseAccounts.create(first, second);
    List<Resource> stored = StoredObjects.restore(STORED, live, namespace());
    List<Session> tokens =
        List.of(
            synapse().session(live.get("ttl-bot.replaced.token")),
            synapse().session(live.get("ttl-bot.token")),
            synapse().session(live.get("device-bot.token")),
            other.session(live.get("second-bot.token")));

    operator();
    awaitEveryKindOfCheck(first, second);

    assertThat(first.proxy().writes()).isEmpty();
    assertThat(second.proxy().writes()).isEmpty();
    StoredObjects.assertOnlyTheStateIsAdded(namespace());
    assertThat(stored)
        .filteredOn(resource -> !resource.kind().equals("Secret"))
        .hasSize(12)
        .allMatch(resource -> resource.condition("Ready").path("status").asText().equals("True"));
    assertThat(tokens).allMatch(Session::works);
    assertPasswordWorks("device-bot", secret("device-bot-password").get("password"));
    assertPasswordWorks("supplied", secret("supplied").get("password"));

    assertDriftIsStillFound();
    assertDeletionStillCleansUp();
    assertThat(tokens).noneMatch(Session::works);
  }

  private void awaitEveryKindOfCheck(Homeserver first, Homeserver second) {
    Stream.of("linked", "supplied", "ttl-bot", "device-bot")
        .forEach(name -> first.awaitFullChecks(user(name), 2));
    first.awaitFullChecks(namespace().resource("UserRatelimit", "ttl-bot"), 2);
    second.awaitFullChecks(user("second-bot"), 2);
    first.awaitSweeps(3);
    second.awaitSweeps(3);
  }

  private void assertPasswordWorks(String localpart, String password) {
    assertThat(synapse().acceptsPassword(synapse().server().userId(localpart), password)).isTrue();
  }

  /** These two get no full checks, so their silence could also mean that nobody looks. */
  private void assertDriftIsStillFound() {
    synapse().putAccount("@person:example.org", "displayname: Changed");
    synapse().putAccount("@auditee:example.org", "displayname: Changed");

    user("person").awaitEvent("DriftCorrected");
    user("auditee").awaitReason("Drifted");
    assertThat(synapse().account("@person:example.org").path("displayname").asText())
        .isEqualTo("Person");
  }

  private void assertDeletionStillCleansUp() {
    List<Resource> deleted =
        Stream.concat(
                Stream.of("ttl-bot", "device-bot", "second-bot", "contractor").map(this::user),
                Stream.of(namespace().resource("UserRatelimit", "ttl-bot")))
            .map(Resource::delete)
            .toList();

    deleted.forEach(Resource::awaitGone);
    Stream.of("ttl-bot", "device-bot", "second-bot")
        .flatMap(bot -> Stream.of(bot + "-token", bot + "-token-ledger"))
        .forEach(name -> secret(name).resource().awaitGone());
    assertThat(synapse().account("@contractor:example.org").path("locked").asBoolean()).isTrue();
    assertThat(synapse().ratelimit("@ttl-bot:example.org")).isEmpty();
  }

  private Resource user(String name) {
    return namespace().resource("MatrixUser", name);
  }
}
