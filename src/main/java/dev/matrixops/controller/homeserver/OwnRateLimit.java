package dev.matrixops.controller.homeserver;

import dev.matrixops.account.Ratelimit;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.Reason;
import dev.matrixops.api.UserRatelimit;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.plan.pass.Gate;
import dev.matrixops.status.StatusField;
import dev.matrixops.synapse.Ratelimits;
import dev.matrixops.synapse.SynapseException;
import java.util.Optional;

/** Keeps the operator's own account free of rate limits, for as long as the spec says so. */
record OwnRateLimit(Pass<MatrixHomeserver> pass, Connection connection, Gate gate) {
  private static final Ratelimit UNLIMITED = new Ratelimit(0, 0);

  /** A failure leaves the homeserver connected, and is tried again at the next handshake. */
  void enforce() {
    try {
      converge(connection.backend().synapse().observedBy(pass::audit).ratelimits());
    } catch (SynapseException e) {
      pass.events.warn(
          Reason.REJECTED.text(),
          "The operator could not change its own rate limit. " + e.getMessage());
    }
  }

  private void converge(Ratelimits limits) {
    UserId self = connection.server().admin();
    boolean wanted =
        Boolean.TRUE.equals(pass.resource().spec().liftOwnRateLimit()) && !isDeclared(self);
    Optional<UserId> earlier =
        pass.record.get(StatusField.RATE_LIMIT_LIFTED_FOR).flatMap(UserId::parse);
    if (earlier.isPresent() && !(wanted && earlier.get().equals(self))) {
      if (earlier.get().serverName().equals(self.serverName())
          && !isDeclared(earlier.get())
          && isUnlimited(limits, earlier.get())) {
        limits.remove(earlier.get());
      }
      pass.record.set(StatusField.RATE_LIMIT_LIFTED_FOR, null);
    }
    if (wanted && !isUnlimited(limits, self)) {
      pass.record.set(StatusField.RATE_LIMIT_LIFTED_FOR, self.toString());
      pass.record.save();
      limits.set(self, UNLIMITED);
    }
  }

  /** A UserRatelimit for the account wins, so that the two do not fight. */
  private boolean isDeclared(UserId id) {
    return gate.permitted(
            id,
            connection.identity(),
            resource -> resource instanceof UserRatelimit && !gate.observes(resource))
        .findAny()
        .isPresent();
  }

  private static boolean isUnlimited(Ratelimits limits, UserId id) {
    return limits.find(id).flatMap(Ratelimits.State::override).equals(Optional.of(UNLIMITED));
  }
}
