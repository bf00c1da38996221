package dev.matrixops.directory;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.Resource;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Keycloak;
import dev.matrixops.stack.OpenLdap;
import dev.matrixops.stack.Wait;
import java.util.UUID;
import okhttp3.FormBody;
import org.junit.jupiter.api.Test;

/** A real Keycloak also shows people as disabled whom nobody has disabled. */
class KeycloakDoubtsIT extends DirectoryStory {
  private final Keycloak keycloak = Keycloak.shared();
  private final String clientSecret = UUID.randomUUID().toString();

  @Test
  void anOutageOfTheLdapServerBehindItOffboardsNobody() {
    homeserver();
    openLdap("stayer", "leaver");
    keycloak.createRealm(namespace().name(), clientSecret, Json.object());
    String provider =
        """
        {name: ldap, providerId: ldap, providerType: org.keycloak.storage.UserStorageProvider,
         config: {vendor: [other], editMode: [UNSYNCED], cachePolicy: [NO_CACHE],
                  connectionUrl: ['%s'], bindDn: ['%s'], bindCredential: ['%s'], usersDn: ['%s'],
                  usernameLDAPAttribute: [uid], rdnLDAPAttribute: [uid],
                  uuidLDAPAttribute: [entryUUID], userObjectClasses: [inetOrgPerson]}}
        """
            .formatted(ldap.url(), OpenLdap.READER, ldap.readerPassword(), OpenLdap.PEOPLE);
    String id = UUID.randomUUID().toString();
    admin().post("/components", Json.merge(Json.of(provider), Json.object("id", id))).orFail();
    admin().post("/user-storage/" + id + "/sync?action=triggerFullSync", Json.object()).orFail();
    Resource corp = declare();
    written("stayer").awaitSynced();
    written("leaver").awaitSynced();
    admin().put(path("leaver"), "enabled: false").orFail();
    awaitLocked("leaver", true);

    ldap.stop();

    assertUntouched(corp, "stayer");
    assertThat(corp.status().at("/skipped/0").asText()).contains(localpart("stayer"), "LDAP");
    assertThat(flags("leaver")).contains("locked");
  }

  @Test
  void wrongPasswordsOffboardNobody() {
    homeserver();
    String person =
        "users: [{username: %s, enabled: true, credentials: [{type: password, value: quince}]}]";
    keycloak.createRealm(
        namespace().name(), clientSecret, Json.of(person.formatted(localpart("one"))));
    admin()
        .put("", "{bruteForceProtected: true, permanentLockout: true, failureFactor: 1}")
        .orFail();
    Resource corp = declare();
    written("one").awaitSynced();
    FormBody mistyped =
        new FormBody.Builder()
            .add("grant_type", "password")
            .add("client_id", "admin-cli")
            .add("username", localpart("one"))
            .add("password", "qiunce")
            .build();

    Wait.until(
        "the lockout",
        () -> {
          new Http(keycloak.url() + "/realms/" + namespace().name())
              .send("POST", "/protocol/openid-connect/token", mistyped);
          return !admin().get(path("one")).orFail().path("enabled").asBoolean();
        });

    assertUntouched(corp, "one");
    assertThat(corp.status().at("/skipped/0").asText()).contains("wrong passwords");

    admin().put(path("one"), "enabled: true").orFail();
    admin().put(path("one"), "enabled: false").orFail();
    awaitLocked("one", true);
  }

  private Resource declare() {
    secret("reader").put("secret", clientSecret);
    String source =
        "keycloak: {url: '%s', realm: %s, clientId: %s, clientSecretRef: {name: reader, key: secret}}"
            .formatted(keycloak.url(), namespace().name(), Keycloak.READER);
    return apply(manifest(source, "")).awaitSynced();
  }

  private Http admin() {
    return keycloak.admin(namespace().name());
  }

  private String path(String name) {
    JsonNode found = admin().get("/users?exact=true&username=" + localpart(name)).orFail();
    return "/users/" + found.at("/0/id").asText();
  }
}
