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

/** One account's override of the homeserver's message rate limit. */
@Group(Contract.GROUP)
@Version(Contract.VERSION)
@Plural("userratelimits") // Otherwise each instance derives it anew.
@ShortNames("mxrl")
@Categories("matrix")
@JsonDeserialize // Hides the polymorphic deserializer that HasMetadata brings along.
@JsonClassDescription("Overrides the homeserver's message rate limit for one existing account.")
public final class UserRatelimit extends CustomResource<UserRatelimitSpec, UserRatelimitStatus>
    implements Namespaced, AccountResource {
  @Override
  public UserRatelimitSpec spec() {
    return getSpec();
  }

  @Override
  public UserRatelimitStatus status() {
    return requireNonNullElse(getStatus(), UserRatelimitStatus.EMPTY);
  }
}
