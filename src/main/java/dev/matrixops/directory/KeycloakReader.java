package dev.matrixops.directory;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.account.PlainText;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** Reads all people and groups of a realm. */
final class KeycloakReader {
  private final KeycloakClient client;
  private final Map<String, DirectoryEntry> people = new LinkedHashMap<>();
  private final Set<String> groups = new HashSet<>();
  private final Set<String> visited = new HashSet<>();

  KeycloakReader(KeycloakClient client) {
    this.client = client;
  }

  Snapshot read() {
    Set<String> federated = new HashSet<>();
    client.forEach(
        user -> {
          DirectoryEntry person = person(user);
          people.put(person.id(), person);
          if (person.disabled() && user.hasNonNull("federationLink")) {
            federated.add(person.id());
          }
        },
        "/users",
        Map.of());
    // Keycloak shows all who come from an LDAP server as disabled while it cannot reach that. A
    // search goes by what it has stored.
    if (!federated.isEmpty()) {
      federated.removeAll(disabledAmong(Map.of("enabled", "false")));
      doubt(
          federated,
          "is shown as disabled, but not stored so; check that Keycloak reaches its LDAP server,"
              + " and let it synchronise the users");
    }
    if (people.values().stream().anyMatch(DirectoryEntry::disabled)) {
      doubt(
          disabledAmong(Map.of("q", "disabledReason:permanentLockout")),
          "is locked out after wrong passwords, which anybody can type; if the person has left,"
              + " enable the user and disable it again");
    }
    client.forEach(group -> enrol(group, List.of()), "/groups", Map.of());
    return new Snapshot(List.copyOf(people.values()), Optional.of(groups));
  }

  private Set<String> disabledAmong(Map<String, String> search) {
    Set<String> ids = new HashSet<>();
    client.forEach(
        user ->
            Optional.of(person(user))
                .filter(DirectoryEntry::disabled)
                .map(DirectoryEntry::id)
                .ifPresent(ids::add),
        "/users",
        search);
    return ids;
  }

  /** These people are neither offboarded nor brought back. */
  private void doubt(Set<String> ids, String why) {
    for (String id : ids) {
      people.computeIfPresent(
          id,
          (any, shown) ->
              new DirectoryEntry(
                  shown.place(),
                  id,
                  shown.userName(),
                  shown.displayName(),
                  shown.emails(),
                  false,
                  shown.groups(),
                  Optional.of(why)));
    }
  }

  private static DirectoryEntry person(JsonNode user) {
    String email = user.path("email").asText("");
    return new DirectoryEntry(
        user.path("username").asText(""),
        user.path("id").asText(),
        user.path("username").asText(""),
        (PlainText.strip(user.path("firstName").asText(""))
                + " "
                + PlainText.strip(user.path("lastName").asText("")))
            .strip(),
        email.isEmpty() ? List.of() : List.of(email),
        !user.path("enabled").asBoolean(true),
        new TreeSet<>(),
        user.path("enabled").isBoolean()
            ? Optional.empty()
            : Optional.of("does not say whether it is enabled"));
  }

  /** Keycloak lists neither a group's subgroups nor their members with it. */
  private void enrol(JsonNode group, List<String> parents) {
    String id = group.path("id").asText();
    if (!visited.add(id)) {
      return;
    }
    Directories.checkCount(visited.size());
    List<String> paths = new ArrayList<>(parents);
    paths.add(
        (parents.isEmpty() ? "" : parents.get(parents.size() - 1) + "/")
            + group.path("name").asText());
    groups.addAll(paths);
    client.forEach(
        member ->
            Optional.ofNullable(people.get(member.path("id").asText()))
                .ifPresent(person -> person.groups().addAll(paths)),
        "/groups/{id}/members",
        Map.of(),
        id);
    if (group.path("subGroupCount").asInt(1) > 0) {
      client.forEach(child -> enrol(child, paths), "/groups/{id}/children", Map.of(), id);
    }
  }
}
