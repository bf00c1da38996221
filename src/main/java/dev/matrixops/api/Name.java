package dev.matrixops.api;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.HasMetadata;
import org.jspecify.annotations.Nullable;

/** The namespace and name of an object. */
public record Name(String namespace, String name) implements Comparable<Name> {
  public static Name of(HasMetadata resource) {
    return new Name(resource.getMetadata().getNamespace(), resource.getMetadata().getName());
  }

  /** The MatrixHomeserver that a resource refers to. */
  static Name of(AccountSpec.@Nullable HomeserverRef stated, HasMetadata from) {
    AccountSpec.HomeserverRef ref =
        requireNonNullElse(stated, new AccountSpec.HomeserverRef(null, null));
    return new Name(
        requireNonNullElse(ref.namespace(), from.getMetadata().getNamespace()),
        requireNonNullElse(ref.name(), "default"));
  }

  @Override
  public int compareTo(Name other) {
    return toString().compareTo(other.toString());
  }

  @Override
  public String toString() {
    return namespace + "/" + name;
  }
}
