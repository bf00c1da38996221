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

/** One account on a homeserver. */
@Group(Contract.GROUP)
@Version(Contract.VERSION)
@Plural("matrixusers") // Otherwise each instance derives it anew.
@ShortNames("mxu")
@Categories("matrix")
@JsonDeserialize // Hides the polymorphic deserializer that HasMetadata brings along.
@JsonClassDescription(
    "One account on a Synapse homeserver. Fields that are left out are not managed.")
public final class MatrixUser extends CustomResource<MatrixUserSpec, MatrixUserStatus>
    implements Namespaced, AccountResource {
  @Override
  public MatrixUserSpec spec() {
    return getSpec();
  }

  @Override
  public MatrixUserStatus status() {
    return requireNonNullElse(getStatus(), MatrixUserStatus.EMPTY);
  }
}
