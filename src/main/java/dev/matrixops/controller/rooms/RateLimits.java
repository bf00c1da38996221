package dev.matrixops.controller.rooms;

import dev.matrixops.api.Reason;
import dev.matrixops.authority.Refusals;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.rooms.RoomStep;
import dev.matrixops.synapse.SynapseFailure;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/**
 * How long one homeserver has asked the operator to wait. Its limits count the operator's account,
 * so what one resource is told holds for all.
 */
final class RateLimits {
  private static final Duration UNLESS_TOLD = Duration.ofSeconds(5);

  private final Clock clock;
  private final Map<RoomStep.Kind, Instant> notBefore = new ConcurrentHashMap<>();

  RateLimits(Clock clock) {
    this.clock = clock;
  }

  /** Present while no such step may be sent. */
  Optional<Duration> remaining(RoomStep.Kind kind) {
    return Optional.ofNullable(notBefore.get(kind))
        .map(time -> Duration.between(clock.instant(), time))
        .filter(wait -> !wait.isNegative());
  }

  /** Notes any wait that the failure asks for, and puts it into the words of a status. */
  Refusal explain(RoomStep step, SynapseFailure failure) {
    if (failure instanceof SynapseFailure.RateLimited limited) {
      notBefore.put(
          step.isLevel() ? RoomStep.Kind.SET_LEVEL : step.kind(),
          clock.instant().plus(limited.retryAfter().orElse(UNLESS_TOLD)));
      return limited(step);
    }
    if (failure instanceof SynapseFailure.Busy) {
      return new Refusal(Reason.RATE_LIMITED, failure.message());
    }
    if (failure instanceof SynapseFailure.Refused refused) {
      return new Refusal(
          refused.status() == 403 ? Reason.ROOM_NOT_PERMITTED : Reason.REJECTED,
          "Synapse refused "
              + step.words()
              + " ("
              + refused.message()
              + "). Change the room's settings, or spec.rooms.");
    }
    Refusal plain = Refusals.of(failure);
    return new Refusal(
        failure.concernsServer() ? Reason.UNREACHABLE : plain.reason(),
        "Synapse did not confirm " + step.words() + ". " + plain.message(),
        Optional.of(Duration.ZERO));
  }

  static Refusal limited(RoomStep step) {
    return new Refusal(
        Reason.RATE_LIMITED,
        "Synapse's rate limit delays " + step.words() + ". It is sent when that allows.");
  }
}
