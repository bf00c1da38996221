package dev.matrixops.api;

import io.fabric8.kubernetes.api.model.HasMetadata;

/** The namespace and name of an object. */
public record Name(String namespace, String name) implements Comparable<Name> {
  public static Name of(HasMetadata resource) {
    return new Name(resource.getMetadata().getNamespace(), resource.getMetadata().getName());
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
