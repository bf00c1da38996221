package dev.matrixops.export;

import dev.matrixops.account.UserId;
import dev.matrixops.api.Contract;
import dev.matrixops.api.Mode;
import dev.matrixops.api.Name;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** What all manifests of one export have in common. */
public record Template(Optional<String> namespace, Optional<Name> homeserver, Mode mode) {
  /** A resource for this account whose spec holds these fields. */
  Map<String, Object> resource(String kind, UserId id, Map<String, Object> fields) {
    Map<String, Object> metadata = new LinkedHashMap<>();
    metadata.put("name", ResourceNames.of(id));
    namespace.ifPresent(name -> metadata.put("namespace", name));
    // A full ID keeps the manifest from touching a namesake on another server.
    Map<String, Object> spec = new LinkedHashMap<>(Map.of("userId", id.toString()));
    homeserver
        .map(this::reference)
        .filter(reference -> !reference.equals(Map.of("name", "default")))
        .ifPresent(reference -> spec.put("homeserverRef", reference));
    spec.put("mode", mode == Mode.ENFORCE ? "Enforce" : "Observe");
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
