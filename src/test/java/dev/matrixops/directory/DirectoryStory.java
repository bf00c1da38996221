package dev.matrixops.directory;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.accounts.AccountStory;
import dev.matrixops.fixture.Resource;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.OpenLdap;
import java.util.List;
import java.util.stream.Stream;

/** A story about the MatrixDirectory "corp". Its people are named as in {@link #id}. */
abstract class DirectoryStory extends AccountStory {
  static final String ROOMS = "managedRooms: ['#${ns}-*'], liftOwnRateLimit: true";

  OpenLdap ldap;

  /** Starts an OpenLDAP with these people. */
  final void openLdap(String... names) {
    ldap = closeAfterwards(OpenLdap.start());
    secret("reader").putWatched("secret", ldap.readerPassword());
    Stream.of(names).forEach(this::hire);
  }

  final void hire(String name) {
    ldap.apply(OpenLdap.person(localpart(name), "Name of " + name));
  }

  final String dn(String name) {
    return OpenLdap.dn(localpart(name));
  }

  final void group(String group, String... names) {
    ldap.apply(OpenLdap.group(group, Stream.of(names).map(this::dn).toList()));
  }

  /** The manifest for {@link #ldap}, with more of the spec merged over it. */
  final JsonNode ldapManifest(String more) {
    String source =
        """
        ldap: {url: '%s', bindDn: '%s', passwordSecretRef: {name: reader, key: secret},
               users: {base: '%s'}, groups: {base: '%s'}}
        """
            .formatted(ldap.url(), OpenLdap.READER, OpenLdap.PEOPLE, OpenLdap.GROUPS);
    return manifest(source, more);
  }

  final JsonNode manifest(String source, String more) {
    JsonNode spec =
        Json.merge(Json.of(source + "\ninterval: 1s"), Json.of(namespace().expand(more)));
    return Json.object(
        "apiVersion",
        "matrixops.dev/v1alpha1",
        "kind",
        "MatrixDirectory",
        "metadata",
        Json.object("name", "corp", "namespace", namespace().name()),
        "spec",
        spec);
  }

  /** The MatrixUser that the directory writes for this person. */
  final Resource written(String name) {
    return namespace().resource("MatrixUser", "corp-" + localpart(name));
  }

  final void awaitLocked(String name, boolean locked) {
    synapse().awaitAccount(id(name), account -> account.path("locked").asBoolean() == locked);
  }

  /** Shows that after two more reads each of these people is still free to use the account. */
  final void assertUntouched(Resource directory, String... names) {
    directory.awaitPass().awaitPass();
    for (String name : names) {
      assertThat(written(name).json().path("spec").has("offboarded")).as(name).isFalse();
      assertThat(flags(name)).as(name).doesNotContain("locked");
    }
  }

  static List<String> texts(JsonNode list) {
    return list.valueStream().map(JsonNode::asText).toList();
  }
}
