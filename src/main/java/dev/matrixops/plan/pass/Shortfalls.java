package dev.matrixops.plan.pass;

import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.Reason;
import dev.matrixops.plan.Difference;
import dev.matrixops.plan.Refusal;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Optional;

/** Why an account still differs after a pass that met no failure. */
public final class Shortfalls {
  private Shortfalls() {}

  public static Refusal contended(UserId id, Collection<Field> fields) {
    return new Refusal(
        Reason.DRIFTED,
        "Something else keeps changing "
            + Field.list(fields)
            + " of "
            + id
            + ", so the operator repairs it less and less often. Stop the other writer, or take the"
            + " field out of the spec.");
  }

  public static Refusal deactivatedMeanwhile(UserId id) {
    return new Refusal(
        Reason.PROGRESSING,
        id + " was deactivated while it was put into rooms, and is taken out of them again.",
        Optional.of(Duration.ZERO));
  }

  public static Refusal sessionsLeft(UserId id) {
    return new Refusal(
        Reason.PROGRESSING,
        id + " still has a session after its logout. That is tried again.",
        Optional.of(Duration.ZERO));
  }

  public static Refusal pushersLeft(UserId id, int count) {
    return new Refusal(
        Reason.REJECTED,
        id
            + " keeps "
            + count
            + " of its pushers, which Synapse lets nobody remove from a locked account. Use the"
            + " unsubscribe link in one of its mails, or deactivate the account.");
  }

  public static String orphaned(UserId id, String room) {
    return id
        + " is the last admin of "
        + room
        + ", so its deactivation leaves nobody there who can appoint another.";
  }

  public static Refusal notTaken(UserId id, List<Difference> differences) {
    return new Refusal(
        Reason.REJECTED,
        "Synapse accepted the write, but "
            + id
            + " still differs in "
            + Field.list(Difference.fields(differences))
            + ". See its log for a module or setting that overrides it.");
  }
}
