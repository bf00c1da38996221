package dev.matrixops.controller.schedule;

import dev.matrixops.api.Name;
import io.fabric8.kubernetes.api.model.HasMetadata;

/** Names a resource of any kind. */
record Key(String kind, Name name) {
  static Key of(HasMetadata resource) {
    return new Key(resource.getKind(), Name.of(resource));
  }
}
