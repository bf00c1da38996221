package dev.matrixops.plan;

import dev.matrixops.api.Reason;
import java.util.Optional;

/** A Synapse that has the say over its own accounts. */
record SynapseRules() implements AuthorityRules {
  @Override
  public Optional<Refusal> problem(DesiredAccount desired) {
    if (desired.token().orElse(null) instanceof DesiredToken.OnDevice
        && desired.password().isEmpty()) {
      return Optional.of(
          new Refusal(
              Reason.INVALID_SPEC,
              "spec.accessToken.deviceId needs spec.password, because on this homeserver a device"
                  + " comes from a real login. Add one, such as password: {generate: {secretName:"
                  + " ...}}."));
    }
    return Optional.empty();
  }
}
