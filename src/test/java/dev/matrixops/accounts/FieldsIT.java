package dev.matrixops.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.stack.Json;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag(AccountStory.CORE)
class FieldsIT extends AccountStory {
  @Test
  void setsChangesAndClearsEveryField() {
    Homeserver server = homeserver();

    Resource bot =
        user(
                "bot",
                """
                displayName: Deploy bot
                avatarUrl: mxc://example.org/first
                userType: bot
                admin: true
                threepids: [{medium: email, address: "${ns}-first@example.org"}]
                externalIds: [{authProvider: oidc, externalId: "${ns}-first"}]
                shadowBanned: true
                locked: true
                suspended: true
                """)
            .awaitSynced();
    assertThat(profile()).containsExactly("Deploy bot", "mxc://example.org/first", "bot");
    assertThat(flags("bot")).containsExactly("admin", "locked", "suspended", "shadow_banned");
    assertThat(addresses("bot")).containsExactly(email("first"));
    assertThat(externalIds("bot")).containsExactly(localpart("first"));
    assertThat(bot.status().path("origin").asText()).isEqualTo("Created");
    assertThat(bot.awaitEvent("Created").message()).contains(id("bot"), "avatarUrl", "locked");

    bot.patchSpec(
            """
            displayName: Release bot
            avatarUrl: mxc://example.org/second
            userType: support
            threepids: [{medium: email, address: "${ns}-second@example.org"}]
            externalIds: [{authProvider: oidc, externalId: "${ns}-second"}]
            """)
        .awaitSynced();
    assertThat(profile()).containsExactly("Release bot", "mxc://example.org/second", "support");
    assertThat(addresses("bot")).containsExactly(email("second"));
    assertThat(externalIds("bot")).containsExactly(localpart("second"));
    assertThat(bot.awaitEvent("Updated").message())
        .contains(": displayName, avatarUrl, userType, threepids, externalIds. Generation 2, by ");

    bot.patchSpec(
            """
            {displayName: "", avatarUrl: "", userType: "", threepids: [], externalIds: [],
             admin: false, shadowBanned: false, locked: false, suspended: false}
            """)
        .awaitSynced();
    assertThat(profile()).containsExactly("", "", "");
    assertThat(flags("bot")).isEmpty();
    assertThat(addresses("bot")).isEmpty();
    assertThat(externalIds("bot")).isEmpty();
    assertAtRest(server);
  }

  @Test
  void sendsOnlyWhatDiffersAndLeavesOmittedFieldsAlone() {
    Homeserver server = homeserver();
    Resource bot =
        user("bot", "{displayName: Bot, userType: bot, admin: false, locked: true}").awaitSynced();
    byHand("bot", "avatar_url: mxc://example.org/own");
    server.proxy().forget();

    bot.patchSpec("{displayName: Renamed, locked: null}").awaitSynced();

    assertThat(server.proxy().writes())
        .extracting(Call::json)
        .containsExactly(Json.of("displayname: Renamed"));
    assertThat(profile()).containsExactly("Renamed", "mxc://example.org/own", "bot");
    assertThat(flags("bot")).containsExactly("locked");
  }

  @Test
  void createsAnAccountWithoutANameThatCanBeGivenOneLater() {
    homeserver();
    Resource bot = user("bot", "displayName: ''").awaitSynced();
    assertThat(displayName("bot")).isEmpty();

    bot.patchSpec("displayName: Named").awaitSynced();

    assertThat(displayName("bot")).isEqualTo("Named");
  }

  @Test
  void namesAnAccountThatHasNoProfileRow() {
    homeserver();
    byHand("bot", "displayname: ''");

    user("bot", "{adopt: true, displayName: Named, avatarUrl: 'mxc://example.org/a'}")
        .awaitSynced();

    assertThat(profile()).containsExactly("Named", "mxc://example.org/a", "");
  }

  private List<String> profile() {
    JsonNode account = account("bot");
    return Stream.of("displayname", "avatar_url", "user_type")
        .map(field -> account.path(field).asText(""))
        .toList();
  }
}
