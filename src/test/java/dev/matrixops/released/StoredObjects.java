package dev.matrixops.released;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.KubernetesWrite;
import dev.matrixops.fixture.Namespace;
import dev.matrixops.fixture.Resource;
import dev.matrixops.stack.Checkout;
import dev.matrixops.stack.Io;
import dev.matrixops.stack.Json;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Puts a file of objects, status and all, into a namespace in which no operator runs yet. */
final class StoredObjects {
  private static final Pattern PLACEHOLDER = Pattern.compile("\\$\\{([^}]+)}");

  private StoredObjects() {}

  /**
   * Returns the objects in the file's order.
   *
   * @param live the placeholders' values; each object adds its UID, as {@code KIND/NAME.uid}
   */
  static List<Resource> restore(String file, Map<String, String> live, Namespace namespace) {
    Map<String, String> values = new HashMap<>(live);
    List<Resource> restored = new ArrayList<>();
    for (String document : Io.read(Checkout.file(file)).split("(?m)^---$")) {
      Resource resource = store(Json.of(fill(document, values)), namespace);
      values.put(
          resource.kind() + "/" + resource.name() + ".uid",
          resource.json().at("/metadata/uid").asText());
      restored.add(resource);
    }
    return restored;
  }

  private static Resource store(JsonNode object, Namespace namespace) {
    Resource resource = namespace.apply(Json.merge(object, Json.of("status: null")));
    if (object.has("status")) {
      JsonNode patch = Json.object("status", object.get("status"));
      namespace
          .kubectl(
              "patch",
              resource.kind(),
              resource.name(),
              "--subresource=status",
              "--type=merge",
              "--patch",
              patch)
          .orFail();
    }
    JsonNode stored = resource.json();
    Stream.of("spec", "status")
        .filter(object::has)
        .forEach(
            part ->
                assertThat(Json.merge(stored.path(part), object.get(part)))
                    .as("The %s of %s, as today's CRD keeps it", part, resource)
                    .isEqualTo(stored.path(part)));
    return resource;
  }

  private static String fill(String document, Map<String, String> values) {
    return PLACEHOLDER
        .matcher(document)
        .replaceAll(
            placeholder -> {
              assertThat(values.keySet()).contains(placeholder.group(1));
              return Matcher.quoteReplacement(values.get(placeholder.group(1)));
            });
  }

  /** The one migration: each MatrixUser gets its account's state, with one write of its status. */
  static void assertOnlyTheStateIsAdded(Namespace namespace) {
    List<Resource> users = namespace.all("MatrixUser");
    assertThat(namespace.operatorWrites())
        .containsExactlyInAnyOrderElementsOf(
            users.stream()
                .map(user -> new KubernetesWrite("patch", "matrixusers/status", user.name(), 200))
                .toList());
    assertThat(users).allMatch(user -> user.status().has("state"));
  }
}
