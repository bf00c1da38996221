package dev.matrixops.manifest;

import java.util.List;

/**
 * Something wrong with a manifest.
 *
 * @param field a path such as {@code spec.threepids[0].address}; empty when no field is at fault
 */
public record Problem(Place place, String field, String message) {
  /** The exception that stops reading with this problem. */
  InvalidManifestsException raise() {
    return new InvalidManifestsException(List.of(this));
  }

  @Override
  public String toString() {
    return place + ": " + (field.isEmpty() ? "" : field + ": ") + message;
  }
}
