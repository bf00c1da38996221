package dev.matrixops.api;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonClassDescription;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import io.fabric8.kubernetes.api.model.Namespaced;
import io.fabric8.kubernetes.client.CustomResource;
import io.fabric8.kubernetes.model.annotation.Categories;
import io.fabric8.kubernetes.model.annotation.Group;
import io.fabric8.kubernetes.model.annotation.Plural;
import io.fabric8.kubernetes.model.annotation.ShortNames;
import io.fabric8.kubernetes.model.annotation.Version;

/** A directory of people, each of whom gets a MatrixUser. */
@Group(Contract.GROUP)
@Version(Contract.VERSION)
@Plural("matrixdirectories") // Otherwise each instance derives it anew.
@ShortNames("mxd")
@Categories("matrix")
@JsonDeserialize // Hides the polymorphic deserializer that HasMetadata brings along.
@JsonClassDescription(
    "An LDAP or Keycloak directory, for whose people the operator writes MatrixUsers.")
public final class MatrixDirectory
    extends CustomResource<MatrixDirectorySpec, MatrixDirectoryStatus>
    implements Namespaced, ManagedResource {
  public MatrixDirectorySpec spec() {
    return getSpec();
  }

  @Override
  public MatrixDirectoryStatus status() {
    return requireNonNullElse(getStatus(), MatrixDirectoryStatus.EMPTY);
  }

  @Override
  public Name homeserver() {
    return Name.of(spec().homeserverRef(), this);
  }
}
