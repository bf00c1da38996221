package dev.matrixops.export;

import dev.matrixops.account.UserId;
import dev.matrixops.api.Mode;
import dev.matrixops.api.Name;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** What all manifests of one export have in common. */
public record Template(Optional<String> namespace, Optional<Name> homeserver, Mode mode) {
  /** A resource for this account whose spec holds these fields. */
  Map<String, Object> resource(String kind, UserId id, Map<String, Object> fields) {
    Map<String, Object> spec = new LinkedHashMap<>();
    spec.put("mode", mode == Mode.ENFORCE ? "Enforce" : "Observe");
    spec.putAll(fields);
    // A full ID keeps the manifest from touching an account of the same name on another server.
    return new Envelope(namespace, homeserver).around(kind, id.toString(), spec);
  }
}
