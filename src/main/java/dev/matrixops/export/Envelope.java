package dev.matrixops.export;

import dev.matrixops.account.UserId;
import dev.matrixops.api.Contract;
import dev.matrixops.api.Name;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/**
 * What export and import put around the fields of an account: its kind, its name and its
 * homeserver. This is no API.
 */
public record Envelope(Optional<String> namespace, Optional<Name> homeserver) {
  /** The name of the resources for a localpart or a full ID. */
  public static String nameOf(String userId) {
    return ResourceNames.of(UserId.of(userId, ""));
  }

  /** A resource for this account whose spec holds these fields. */
  public Map<String, Object> around(String kind, String userId, Map<String, Object> fields) {
    return around(kind, nameOf(userId), Map.of("userId", userId), fields);
  }

  /** The same for any resource. {@code subject} is the field that says what it is about. */
  public Map<String, Object> around(
      String kind, String resourceName, Map<String, Object> subject, Map<String, Object> fields) {
    Map<String, Object> metadata = new LinkedHashMap<>();
    metadata.put("name", resourceName);
    namespace.ifPresent(name -> metadata.put("namespace", name));
    Map<String, Object> spec = new LinkedHashMap<>(subject);
    homeserver
        .map(this::reference)
        .filter(reference -> !reference.equals(Map.of("name", "default")))
        .ifPresent(reference -> spec.put("homeserverRef", reference));
    spec.putAll(fields);
    Map<String, Object> resource = new LinkedHashMap<>();
    resource.put("apiVersion", Contract.GROUP + "/" + Contract.VERSION);
    resource.put("kind", kind);
    resource.put("metadata", metadata);
    resource.put("spec", spec);
    return resource;
  }

  private Map<String, Object> reference(Name target) {
    Map<String, Object> reference = new LinkedHashMap<>(Map.of("name", target.name()));
    if (!namespace.equals(Optional.of(target.namespace()))) {
      reference.put("namespace", target.namespace());
    }
    return reference;
  }
}
