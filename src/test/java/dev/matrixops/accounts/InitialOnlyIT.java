package dev.matrixops.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** Fields under initialOnly are given to a new account, and are the person's own from then on. */
class InitialOnlyIT extends AccountStory {
  private static final String SPEC =
      """
      displayName: New colleague
      userType: support
      password: {secretRef: {name: first, key: password}}
      initialOnly: [displayName, password]
      """;

  @Test
  void leavesWhatThePersonHasChanged() {
    Homeserver server = homeserver();
    secret("first").putWatched("password", "the first password");
    Resource person = user("person", SPEC).awaitSynced();
    assertThat(synapse().acceptsPassword(id("person"), "the first password")).isTrue();
    assertThat(synapse().account(id("person")).path("displayname").asText())
        .isEqualTo("New colleague");

    byHand("person", "{displayname: My own name, password: my own password, user_type: bot}");
    secret("first").delete();
    person.awaitEvent("DriftCorrected");
    person.patchSpec("displayName: Another").awaitSynced();
    server.awaitSweeps(2);

    assertThat(synapse().account(id("person")).path("user_type").asText()).isEqualTo("support");
    assertThat(synapse().account(id("person")).path("displayname").asText())
        .isEqualTo("My own name");
    assertThat(synapse().acceptsPassword(id("person"), "my own password")).isTrue();
    assertThat(person.reason()).isEqualTo("Synced");
  }

  @Test
  void stillSetsAFieldThatCouldNotBeSetAtFirst() {
    homeserver();
    Resource person = user("person", SPEC).awaitReason("SecretNotFound");
    assertThat(person.status().path("initialPending").toString()).isEqualTo("[\"password\"]");

    secret("first").putWatched("password", "the first password");

    assertThat(person.awaitSynced().status().has("initialPending")).isFalse();
    assertThat(synapse().acceptsPassword(id("person"), "the first password")).isTrue();
  }

  @Test
  void leavesANameThatThePersonChoseWhileTheWriteOfTheirLinkWasInDoubt() {
    Homeserver server = homeserver();
    secret("first").putWatched("password", "the first password");
    Fault renameAndRefuse =
        exchange -> {
          byHand("person", "displayname: My own name");
          Fault.rateLimited(Duration.ofMillis(100)).apply(exchange);
        };
    server
        .proxy()
        .once(call -> call.body().contains("external_ids"), Fault.forwardThen(renameAndRefuse));

    user("person", SPEC + "externalIds: [{authProvider: oidc, externalId: '${ns}'}]").awaitSynced();

    assertThat(synapse().account(id("person")).path("displayname").asText())
        .isEqualTo("My own name");
    assertThat(synapse().acceptsPassword(id("person"), "the first password")).isTrue();
  }

  @Test
  void givesNothingToAnAdoptedAccount() {
    homeserver();
    secret("first").putWatched("password", "the first password");
    synapse().register(localpart("person"), "my own password");

    user("person", SPEC + "adopt: true").awaitSynced();

    assertThat(synapse().account(id("person")).path("displayname").asText())
        .isEqualTo(localpart("person"));
    assertThat(synapse().acceptsPassword(id("person"), "my own password")).isTrue();
  }
}
