package dev.matrixops.manifest;

import dev.matrixops.api.MatrixResource;
import java.util.List;
import java.util.function.Function;

/** A valid resource, with its defaults and namespace filled in, and where it was written. */
public final class Manifest<T extends MatrixResource> {
  private final T resource;
  private final Place place;
  private final Function<T, List<Problem>> asUpdate;

  Manifest(T resource, Place place, Function<T, List<Problem>> asUpdate) {
    this.resource = resource;
    this.place = place;
    this.asUpdate = asUpdate;
  }

  /** A resource that this one would have the operator write. */
  public <D extends MatrixResource> Manifest<D> deriving(D derived) {
    return new Manifest<>(derived, place, stored -> List.of());
  }

  public T resource() {
    return resource;
  }

  public Place place() {
    return place;
  }

  /** Why the API server would not let this replace the stored resource. */
  public List<Problem> problemsReplacing(T stored) {
    return asUpdate.apply(stored);
  }
}
