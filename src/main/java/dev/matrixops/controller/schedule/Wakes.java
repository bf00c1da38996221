package dev.matrixops.controller.schedule;

import dev.matrixops.api.MatrixResource;
import dev.matrixops.api.Name;
import java.util.Optional;

/** Whom a change wakes, besides the resource that has changed. */
public interface Wakes<R> {
  /** The operator has begun to lead, or has first seen a resource whose status is up to date. */
  void resumed(R resource);

  void deleted(R resource);

  void secretChanged(Name secret);

  default void statusChanged(R resource) {}

  /** Its rules or its health have changed, or it is gone. */
  default void homeserverChanged(Name homeserver) {}

  /** A resource of any kind has come, changed or gone. */
  default void noticed(Optional<MatrixResource> before, Optional<MatrixResource> after) {}

  default void namespaceChanged(String namespace) {}
}
