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

/** A room or a space on a homeserver. */
@Group(Contract.GROUP)
@Version(Contract.VERSION)
@Plural("matrixrooms") // Otherwise each instance derives it anew.
@ShortNames("mxr")
@Categories("matrix")
@JsonDeserialize // Hides the polymorphic deserializer that HasMetadata brings along.
@JsonClassDescription(
    "A room or a space on a Synapse homeserver. Fields that are left out are not managed.")
public final class MatrixRoom extends CustomResource<MatrixRoomSpec, MatrixRoomStatus>
    implements Namespaced, ManagedResource {
  public MatrixRoomSpec spec() {
    return getSpec();
  }

  @Override
  public MatrixRoomStatus status() {
    return requireNonNullElse(getStatus(), MatrixRoomStatus.EMPTY);
  }

  @Override
  public Name homeserver() {
    return Name.of(spec().homeserverRef(), this);
  }
}
