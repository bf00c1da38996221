package dev.matrixops.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Wait;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag(AccountStory.CORE)
class TypedValuesIT extends AccountStory {
  @Test
  void storesValuesAsPeopleTypeThemInTheirCleanFormAndThenRests() {
    Homeserver server = homeserver();

    user(
            "a/b+c",
            "bot",
            """
            displayName: " \\u00a0Büro \\U0001F916 <b>\\t"
            avatarUrl: " mxc://example.org/abc "
            userType: " bot "
            threepids:
              - {medium: email, address: " Straße.${ns}@Ex.ORG "}
              - {medium: email, address: "STRASSE.${ns}@ex.org"}
              - {medium: email, address: "ΟΔΟΣ+a/b.${ns}@ΟΔΟΣ.example"}
              - {medium: email, address: "İPEK.${ns}@Пример.example"}
              - {medium: msisdn, address: "+44 7700-900123"}
              - {medium: msisdn, address: "447700900123"}
            externalIds:
              - {authProvider: oidc, externalId: " ${ns}/A+b c?#%41 "}
              - {authProvider: " oidc", externalId: "${ns}/A+b c?#%41"}
            """)
        .awaitSynced();

    String ns = namespace().name();
    assertThat(displayName("a/b+c")).isEqualTo("Büro 🤖 <b>");
    assertThat(account("a/b+c").path("avatar_url").asText()).isEqualTo("mxc://example.org/abc");
    assertThat(addresses("a/b+c"))
        .containsExactlyInAnyOrder(
            "strasse." + ns + "@ex.org",
            "οδοσ+a/b." + ns + "@οδοσ.example",
            "i\u0307pek." + ns + "@пример.example",
            "447700900123");
    assertThat(externalIds("a/b+c")).containsExactly(ns + "/A+b c?#%41");
    assertAtRest(server);
  }

  @Test
  void findsTheHolderOfAnAddressHoweverSynapseFoldedIt() {
    homeserver();

    for (String typed :
        List.of(
            "Maß.${ns}@Ex.ORG",
            "${ns}@ΟΔΟΣ.example",
            "${ns}@ΟΔΟΣ-Α.example",
            "${ns}@ΟΔΟΣ1Α.example")) {
      String address = "threepids: [{medium: email, address: '" + typed + "'}]";
      byHand("holder", address);

      user("staff", address).awaitReason("IdentityInUse");
    }
  }

  @Test
  void seesNoDifferenceInWhatSynapseStoredAsItWasTyped() {
    Homeserver server = homeserver();
    byHand(
        "staff",
        "{displayname: ' pad ', threepids: [{medium: msisdn, address: '+44 7700 900456'}]}");
    assertThat(displayName("staff")).isEqualTo(" pad ");
    assertThat(addresses("staff")).containsExactly("+44 7700 900456");

    user("staff", "{displayName: pad, threepids: [{medium: msisdn, address: '447700900456'}]}")
        .awaitSynced();

    assertThat(server.proxy().writes()).isEmpty();
  }

  @Test
  void readsFlagsThatAreNumbersAndIgnoresFieldsThatItDoesNotKnow() {
    Homeserver server = draftHomeserver("default");
    server
        .proxy()
        .always(
            call -> call.path().contains("/v2/users"),
            Fault.rewrite(TypedValuesIT::inAnotherDialect));
    server.apply("").awaitConnected();
    user("bot", "{admin: false, locked: true}").awaitSynced();
    assertAtRest(server);

    byHand("bot", "{admin: true, locked: false}");

    Wait.untilAsserted(() -> assertThat(flags("bot")).containsExactly("locked"));
  }

  private Resource user(String account, String name, String spec) {
    return user(name, "userId: " + localpart(account) + "\n" + spec);
  }

  private static JsonNode inAnotherDialect(JsonNode reply) {
    for (JsonNode parent : reply.findParents("admin")) {
      ObjectNode account = (ObjectNode) parent;
      for (String flag :
          List.of("admin", "locked", "deactivated", "shadow_banned", "erased", "is_guest")) {
        account.put(flag, account.path(flag).asInt());
      }
      account.put("approved", 1).set("from_the_future", Json.of("{name: [1, {locked: 0}]}"));
    }
    return reply;
  }
}
