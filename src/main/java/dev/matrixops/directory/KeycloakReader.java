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
    client.forEach(user -> people.put(user.path("id").asText(), person(user)), "/users");
    client.forEach(group -> enrol(group, List.of()), "/groups");
    return new Snapshot(List.copyOf(people.values()), Optional.of(groups));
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
        id);
    if (group.path("subGroupCount").asInt(1) > 0) {
      client.forEach(child -> enrol(child, paths), "/groups/{id}/children", id);
    }
  }
}
