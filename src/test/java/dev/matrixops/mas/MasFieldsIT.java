package dev.matrixops.mas;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.stack.MasSetup;
import dev.matrixops.stack.Synapse;
import dev.matrixops.stack.Wait;
import org.junit.jupiter.api.Test;

class MasFieldsIT extends MasStory {
  @Test
  void createsAnAccountWithEveryFieldChangesThemAndThenRests() {
    Homeserver server = connect();
    Resource staff =
        user(
                "staff",
                """
                displayName: Lead
                avatarUrl: mxc://example.org/a
                userType: bot
                admin: true
                suspended: true
                shadowBanned: false
                threepids: [{medium: email, address: "${ns}-staff@Example.org"}]
                externalIds: [{authProvider: Keycloak, externalId: "${ns}-one"}]
                """)
            .awaitSynced();

    assertThat(staff.status().path("origin").asText()).isEqualTo("Created");
    assertThat(displayName("staff")).isEqualTo("Lead");
    assertThat(account("staff").path("avatar_url").asText()).isEqualTo("mxc://example.org/a");
    assertThat(account("staff").path("user_type").asText()).isEqualTo("bot");
    assertThat(flags("staff")).containsExactly("suspended");
    assertThat(inMas("staff").path("admin").asBoolean()).isTrue();
    assertThat(emailsInMas("staff")).singleElement().matches(email("staff")::equalsIgnoreCase);
    assertThat(addresses("staff")).containsExactly(email("staff"));
    assertThat(values(mas().links(localpart("staff")), "provider_id"))
        .containsExactly(MasSetup.KEYCLOAK);
    assertBothAtRest(server);

    staff
        .patchSpec(
            """
            displayName: ""
            avatarUrl: ""
            userType: ""
            admin: false
            suspended: false
            locked: true
            threepids: [{medium: email, address: "${ns}-new@example.org"}]
            externalIds: [{authProvider: %s, externalId: "${ns}-two"}]
            """
                .formatted(MasSetup.FIRST_TWIN))
        .awaitSynced();

    assertThat(displayName("staff")).isEmpty();
    assertThat(account("staff").path("avatar_url").asText("")).isEmpty();
    assertThat(account("staff").hasNonNull("user_type")).isFalse();
    assertThat(flags("staff")).containsExactly("locked");
    assertThat(inMas("staff").hasNonNull("locked_at")).isTrue();
    assertThat(inMas("staff").path("admin").asBoolean()).isFalse();
    assertThat(emailsInMas("staff")).containsExactly(email("new"));
    assertThat(addresses("staff")).containsExactly(email("new"));
    assertThat(subjectsInMas("staff")).containsExactly(localpart("two"));
    assertBothAtRest(server);

    staff.patchSpec("{locked: false, threepids: [], externalIds: []}").awaitSynced();

    assertThat(flags("staff")).isEmpty();
    assertThat(addresses("staff")).isEmpty();
    assertThat(subjectsInMas("staff")).isEmpty();
    assertThat(staff.events()).noneMatch(event -> event.reason().matches("Drift.*"));
  }

  @Test
  void takesAnyCaseOfAnEmailAndEitherNameOfAProviderAsEqual() {
    Homeserver server = connect();
    person("staff");
    mas().addEmail(localpart("staff"), email("STAFF")).orFail();
    mas().link(localpart("staff"), MasSetup.KEYCLOAK, localpart("one")).orFail();
    Wait.until("Synapse to follow", () -> !addresses("staff").isEmpty());
    masProxy().forget();
    String spec =
        """
        threepids: [{medium: email, address: "${ns}-staff@example.org"}]
        externalIds: [{authProvider: %s, externalId: "${ns}-one"}]
        """;

    user("staff", spec.formatted("Keycloak")).awaitSynced();
    user("staff", spec.formatted(MasSetup.KEYCLOAK)).awaitSynced();

    assertThat(masProxy().calls(MAS_WRITE)).isEmpty();
    assertBothAtRest(server);
  }

  @Test
  void storesAnEmailWithTheLettersThatItHas() {
    Homeserver server = connect();
    String spec = "threepids: [{medium: email, address: '${ns}-%s@example.org'}]";
    user("new", spec.formatted("Weiß")).awaitSynced();
    user("old", spec.formatted("gross")).awaitSynced();

    user("old", spec.formatted("groß")).awaitSynced();

    assertThat(emailsInMas("new")).containsExactly(email("weiß"));
    assertThat(emailsInMas("old")).containsExactly(email("groß"));
    assertThat(addresses("new")).containsExactly(email("weiss"));
    user("rival", spec.formatted("weiss")).awaitReason("IdentityInUse");
    assertBothAtRest(server);
  }

  @Test
  void removesAPhoneNumberFromBeforeMasOnceTheSpecLeavesItOut() {
    connect();
    person("staff");
    String phone = "{medium: msisdn, address: '447700900456'}";
    byHand("staff", "threepids: [%s]".formatted(phone));

    Resource staff =
        user(
                "staff",
                "{adopt: true, threepids: [%s, {medium: email, address: '%s'}]}"
                    .formatted(phone, email("staff")))
            .awaitReason("Unsupported");
    assertThat(addresses("staff")).containsExactlyInAnyOrder("447700900456", email("staff"));

    staff.patchSpec("threepids: []").awaitSynced();

    Wait.untilAsserted(() -> assertThat(addresses("staff")).isEmpty());
  }

  @Test
  void reportsWhatHasNoEffectAsUnsupportedAndDoesTheRestForAnAccountThatExists() {
    connect();
    person("banned");
    Resource banned =
        user("banned", "{adopt: true, displayName: Banned, shadowBanned: true, locked: true}");
    Resource phone = user("phone", "threepids: [{medium: msisdn, address: '+447700900123'}]");

    assertThat(banned.awaitReason("Unsupported").message()).contains("shadowBanned", "suspended");
    assertThat(phone.awaitReason("Unsupported").message()).contains("phone numbers");
    assertThat(flags("banned")).containsExactly("locked");
    assertThat(displayName("banned")).isEqualTo("Banned");
    assertThat(mas().exists(localpart("phone"))).isFalse();
  }

  @Test
  void namesAProviderThatIsUnknownOrAmbiguous() {
    connect();
    String spec = "externalIds: [{authProvider: %s, externalId: '${ns}'}]";
    Resource unknown = user("unknown", spec.formatted("oidc-nobody"));
    Resource ambiguous = user("ambiguous", spec.formatted("Twin"));

    assertThat(unknown.awaitReason("InvalidSpec").message()).contains("no upstream", "oidc-nobody");
    assertThat(ambiguous.awaitReason("InvalidSpec").message())
        .contains("Twin", MasSetup.FIRST_TWIN, MasSetup.SECOND_TWIN);
    assertThat(mas().list("/upstream-oauth-links?filter[subject]=" + namespace())).isEmpty();
  }

  @Test
  void neverTakesAnotherAccountsEmailOrLink() {
    connect();
    person("holder");
    mas().addEmail(localpart("holder"), email("HELD")).orFail();
    mas().link(localpart("holder"), MasSetup.KEYCLOAK, localpart("held")).orFail();

    Resource byEmail = user("a", "threepids: [{medium: email, address: '${ns}-held@example.org'}]");
    Resource byLink =
        user("b", "externalIds: [{authProvider: Keycloak, externalId: '${ns}-held'}]");

    assertThat(byEmail.awaitReason("IdentityInUse").message()).contains(id("holder"));
    assertThat(byLink.awaitReason("IdentityInUse").message()).contains(id("holder"));
    assertThat(emailsInMas("holder")).hasSize(1);
    assertThat(subjectsInMas("holder")).hasSize(1);

    user("holder", "{adopt: true, threepids: [], externalIds: []}");

    byEmail.awaitSynced();
    byLink.awaitSynced();
    assertThat(addresses("a")).containsExactly(email("held"));
    assertThat(subjectsInMas("b")).containsExactly(localpart("held"));
  }

  @Test
  void refusesANameThatEitherServerWouldRefuse() {
    connect();

    Resource digits = user("digits", "userId: '1234567'");
    Resource hidden = user("hidden", "userId: '_${ns}'");
    Resource bridged = user("bridged", "userId: '" + Synapse.BRIDGE_PREFIX + "${ns}'");

    digits.awaitReason("InvalidSpec");
    hidden.awaitReason("InvalidSpec");
    assertThat(bridged.awaitReason("Rejected").message()).contains("reserved");
    assertThat(mas().exists("1234567")).isFalse();
  }

  @Test
  void limitsARateAndLiftsTheLimit() {
    connect();
    Resource limit = ratelimit("bot", "{messagesPerSecond: 1, burstCount: 20}");
    limit.awaitReason("UserNotFound");

    user("bot", "");

    limit.awaitSynced();
    assertThat(synapse().ratelimit(id("bot")).path("burst_count").asInt()).isEqualTo(20);
    limit.delete().awaitGone();
    assertThat(synapse().ratelimit(id("bot"))).isEmpty();
  }
}
