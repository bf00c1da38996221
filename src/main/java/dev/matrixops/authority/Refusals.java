package dev.matrixops.authority;

import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.Reason;
import dev.matrixops.authority.mas.client.Mas;
import dev.matrixops.plan.Refusal;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** Puts what went wrong with a request into the words of a status. */
public final class Refusals {
  private static final Optional<Duration> SOON = Optional.of(Duration.ZERO);

  private Refusals() {}

  public static Refusal of(SynapseFailure failure) {
    if (failure instanceof SynapseFailure.RateLimited limited) {
      return new Refusal(
          Reason.RATE_LIMITED, failure.message(), limited.retryAfter().or(() -> SOON));
    }
    if (failure instanceof SynapseFailure.Busy) {
      return new Refusal(Reason.RATE_LIMITED, failure.message(), SOON);
    }
    if (failure instanceof SynapseFailure.Refused) {
      return new Refusal(
          Reason.REJECTED,
          refuser(failure) + " refused a request (" + failure.message() + "). See its log.");
    }
    if (failure instanceof SynapseFailure.Unauthorized) {
      return new Refusal(Reason.UNAUTHORIZED, failure.message());
    }
    if (failure instanceof SynapseFailure.NotAdminApi) {
      return new Refusal(Reason.NOT_SYNAPSE_ADMIN_API, failure.message());
    }
    if (failure instanceof SynapseFailure.Unsupported) {
      return new Refusal(Reason.UNSUPPORTED, failure.message());
    }
    return new Refusal(Reason.UNREACHABLE, failure.message(), SOON);
  }

  /**
   * For a failure of one part of the server, such as a room, which is tried again even where it
   * looks final.
   */
  public static Refusal inPart(SynapseFailure failure) {
    return failure.concernsServer()
        ? new Refusal(Reason.UNREACHABLE, failure.message(), SOON)
        : of(failure);
  }

  /** For a read that only this field of the spec needs. */
  public static Refusal unread(Field field, UserId id, SynapseFailure failure) {
    Refusal plain = of(failure);
    if (field == Field.AVATAR && failure instanceof SynapseFailure.Unsupported) {
      return new Refusal(
          Reason.UNSUPPORTED,
          "Synapse does not serve media at this URL, as when a worker does. Route the media paths"
              + " there, or upload the image yourself and use spec.avatarUrl.");
    }
    String cause =
        field == Field.PURGE_MEDIA && failure instanceof SynapseFailure.Unsupported
            ? "Synapse does not serve media at this URL, as when a worker does. Delete them through"
                + " that worker and set spec.purgeMedia: false, or route the admin API's media"
                + " paths there."
            : plain.message();
    return new Refusal(
        plain.reason(),
        (field == Field.PURGE_MEDIA
                ? "The uploads of " + id + " remain. "
                : "The " + field + " of " + id + " could not be checked. ")
            + cause,
        failure instanceof SynapseFailure.NotAdminApi ? SOON : plain.retry());
  }

  /** Runs a write. Where the server says no, this throws a refusal in the server's words. */
  public static <T> T explained(List<Field> fields, UserId id, Supplier<T> write) {
    try {
      return write.get();
    } catch (SynapseException e) {
      if (e.refused(409)
          && (fields.contains(Field.EXTERNAL_IDS) || fields.contains(Field.THREEPIDS))) {
        throw new Refusal(
                Reason.IDENTITY_IN_USE,
                "An entry of spec."
                    + (fields.contains(Field.EXTERNAL_IDS) ? Field.EXTERNAL_IDS : Field.THREEPIDS)
                    + " belongs to another account. Remove it there first, or from this spec.")
            .raise();
      }
      if (e.failure() instanceof SynapseFailure.Refused) {
        throw new Refusal(
                Reason.REJECTED,
                refuser(e.failure())
                    + " refused "
                    + Field.list(fields)
                    + " for "
                    + id
                    + " ("
                    + e.getMessage()
                    + "). Change the spec, or the homeserver's configuration.")
            .raise();
      }
      throw e;
    }
  }

  private static String refuser(SynapseFailure failure) {
    return failure instanceof SynapseFailure.Refused refused
            && refused.errcode().equals(Mas.ERRCODE)
        ? "MAS"
        : "Synapse";
  }
}
