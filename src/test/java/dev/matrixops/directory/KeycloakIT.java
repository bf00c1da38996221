package dev.matrixops.directory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.Browser;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Session;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Keycloak;
import dev.matrixops.stack.MasSetup;
import dev.matrixops.stack.RealMas;
import dev.matrixops.stack.Synapse;
import dev.matrixops.stack.SynapseSetup;
import dev.matrixops.stack.Wait;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A realm of a real Keycloak, as a directory and as the provider of single sign-on. */
class KeycloakIT extends DirectoryStory {
  private static final String PASSWORD = "quince-ladder-velvet-91";
  private static final String CLIENT = "http://127.0.0.1:1/client";

  private final Keycloak keycloak = Keycloak.shared();
  private final String clientSecret = UUID.randomUUID().toString();

  @Test
  void followsSubgroupsARenameAndALeaver() {
    homeserver();
    createRealm(List.of(person("one", "/eng/platform"), person("two", "/eng")));
    Resource corp = declare("adminGroups: [eng/platform]").awaitSynced();
    written("one").awaitSynced();
    assertThat(texts(written("one").json().at("/spec/groups")))
        .containsExactly("eng", "eng/platform");
    assertThat(flags("one")).containsExactly("admin");
    assertThat(corp.status().path("people").asInt()).isEqualTo(2);

    admin()
        .put(path("one"), Json.object("username", localpart("renamed"), "enabled", false))
        .orFail();
    awaitLocked("one", true);
    admin().put(path("renamed"), "enabled: true").orFail();
    awaitLocked("one", false);
    assertThat(synapse().exists(id("renamed"))).isFalse();

    admin().delete(path("two")).orFail();
    awaitLocked("two", true);
  }

  @Test
  void readsMoreThanAPageAndSaysWhatIsWrongWithTheClient() {
    homeserver();
    createRealm(
        IntStream.range(0, 520)
            .<JsonNode>mapToObj(
                number -> Json.object("username", localpart("p" + number), "enabled", true))
            .toList());
    Resource corp = declare("{mode: Observe, interval: 1h}").awaitReason("Drifted");
    assertThat(corp.status().path("pendingCount").asInt()).isEqualTo(520);

    corp.patchSpec("keycloak: {clientId: matrix}").awaitReason("Unauthorized");
    assertThat(corp.message()).contains("view-users");
    corp.patchSpec("keycloak: {clientId: nobody}").awaitReason("Unauthorized");
    assertThat(corp.message()).contains("spec.keycloak.clientId");
    corp.patchSpec("keycloak: {realm: nowhere}").awaitReason("InvalidSpec");
    assertThat(corp.message()).contains("spec.keycloak.realm");
    assertThat(namespace().all("MatrixUser")).isEmpty();
    assertThat(operator().log()).doesNotContain(clientSecret);
  }

  @Test
  void theFirstSignOnLandsInTheAccountThatWasMade() {
    createRealm(List.of(person("one", "/eng")));
    Synapse server =
        useOwnSynapse(SynapseSetup.standard().withVersion(SynapseSetup.NEWEST)).server();
    server.reconfigure(
        """
        public_baseurl: '%s'
        sso: {client_whitelist: ['%s']}
        oidc_providers:
          - {idp_id: keycloak, idp_name: Keycloak, issuer: '%s', skip_verification: true,
             client_id: matrix, client_secret: '%s', scopes: [openid, profile],
             user_mapping_provider: {config: {localpart_template: '{{ user.preferred_username }}'}}}
        """
            .formatted(server.url(), CLIENT, issuer(), clientSecret));
    homeserver();
    declare("authProvider: oidc-keycloak").awaitSynced();
    written("one").awaitSynced();

    Browser browser =
        signIn(server.url() + "/_matrix/client/v3/login/sso/redirect?redirectUrl=" + CLIENT);

    assertOwnsTheAccountUntilDisabled(browser);
  }

  @Test
  void theFirstSignOnLandsInTheAccountThatWasMadeUnderMas() {
    assumeTrue(System.getenv().containsKey("MAS_HOME"), "The fake MAS has no single sign-on");
    createRealm(List.of(person("one", "/eng")));
    RealMas mas =
        (RealMas) useOwnSynapse(SynapseSetup.standard().withMas()).server().mas().server();
    mas.signInThrough(issuer(), "matrix", clientSecret);
    draftHomeserver("default").applyUnder(mas, mas.url(), "").awaitConnected();
    declare("authProvider: " + MasSetup.KEYCLOAK).awaitSynced();
    written("one").awaitSynced();

    Browser browser =
        signIn(mas.publicUrl() + "/upstream/authorize/" + MasSetup.KEYCLOAK)
            .open(mas.publicUrl() + "/_matrix/client/v3/login/sso/redirect?redirectUrl=" + CLIENT)
            .submit(Map.of());

    assertOwnsTheAccountUntilDisabled(browser);
  }

  private Browser signIn(String start) {
    return new Browser(CLIENT)
        .open(start)
        .submit(Map.of("username", localpart("one"), "password", PASSWORD));
  }

  private void assertOwnsTheAccountUntilDisabled(Browser browser) {
    JsonNode login =
        new Http(synapse().server().loginUrl())
            .post(
                "/_matrix/client/v3/login",
                Json.object("type", "m.login.token", "token", browser.parameter("loginToken")))
            .orFail();
    Session session = synapse().session(login.path("access_token").asText());
    assertThat(session.userId()).isEqualTo(id("one"));

    admin().put(path("one"), "enabled: false").orFail();
    Wait.until("the session to end", () -> !session.works());
  }

  private JsonNode person(String name, String group) {
    return Json.object(
        "username",
        localpart(name),
        "enabled",
        true,
        "email",
        email(name),
        "firstName",
        "Sample",
        "lastName",
        name,
        "groups",
        List.of(group),
        "credentials",
        List.of(Map.of("type", "password", "value", PASSWORD)));
  }

  private void createRealm(List<JsonNode> people) {
    String more =
        """
        groups: [{name: eng, subGroups: [{name: platform}]}]
        clients: [{clientId: matrix, secret: '%s', redirectUris: ['*'], serviceAccountsEnabled: true}]
        """
            .formatted(clientSecret);
    keycloak.createRealm(
        namespace().name(), clientSecret, Json.merge(Json.of(more), Json.object("users", people)));
  }

  private Resource declare(String more) {
    secret("reader").put("secret", clientSecret);
    String source =
        "keycloak: {url: '%s', realm: %s, clientId: %s, clientSecretRef: {name: reader, key: secret}}"
            .formatted(keycloak.url(), namespace().name(), Keycloak.READER);
    return apply(manifest(source, more));
  }

  private String issuer() {
    return keycloak.url() + "/realms/" + namespace().name();
  }

  private Http admin() {
    return keycloak.admin(namespace().name());
  }

  private String path(String name) {
    return "/users/"
        + admin()
            .get("/users?exact=true&username=" + localpart(name))
            .orFail()
            .at("/0/id")
            .asText();
  }
}
