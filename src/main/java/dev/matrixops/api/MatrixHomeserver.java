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

/** A Synapse, the way in, and who may use it. */
@Group(Contract.GROUP)
@Version(Contract.VERSION)
@Plural("matrixhomeservers") // Otherwise each instance derives it anew.
@ShortNames("mxhs")
@Categories("matrix")
@JsonDeserialize // Hides the polymorphic deserializer that HasMetadata brings along.
@JsonClassDescription(
    "A Synapse homeserver: how the operator reaches it, and who may manage its accounts.")
public final class MatrixHomeserver
    extends CustomResource<MatrixHomeserverSpec, MatrixHomeserverStatus>
    implements Namespaced, MatrixResource {
  public MatrixHomeserverSpec spec() {
    return getSpec();
  }

  @Override
  public MatrixHomeserverStatus status() {
    return requireNonNullElse(getStatus(), MatrixHomeserverStatus.EMPTY);
  }
}
