package dev.matrixops.plan.pass;

import dev.matrixops.api.AccountResource;
import dev.matrixops.api.Contract;
import dev.matrixops.api.Mode;
import dev.matrixops.api.Reason;
import dev.matrixops.plan.Refusal;
import java.time.Duration;
import java.util.Optional;

/** Decides what a pass does with a resource. The operator and the plan command both ask here. */
public final class PassPlanner {
  private PassPlanner() {}

  public static PassAction plan(AccountResource resource, Access access, Trigger trigger) {
    if (resource.isMarkedForDeletion() && !resource.hasFinalizer(Contract.CLEANUP_FINALIZER)) {
      return new PassAction.Ignore();
    }
    if (access instanceof Access.Unreadable unreadable) {
      return new PassAction.Freeze(unreadable.refusal());
    }
    if (access instanceof Access.Undecided undecided) {
      return new PassAction.AwaitHandshake(undecided.homeserver());
    }
    if (resource.isMarkedForDeletion()) {
      return cleanUp(resource, access);
    }
    return access instanceof Access.Granted granted
        ? converge(resource, granted, trigger)
        : standDown(resource, (Access.Denied) access, trigger);
  }

  /** Whether the resource gives up its claim to be the one that writes the account. */
  public static boolean letsGo(Access access) {
    return (access instanceof Access.Granted granted && granted.mode() == Mode.OBSERVE)
        || (access instanceof Access.Denied denied && (denied.observes() || denied.dismisses()));
  }

  /**
   * Whether a resource that is being deleted may go although its clean-up has failed.
   *
   * @param stranded whether its namespace is being deleted, and the homeserver will not be back
   */
  public static boolean goesAnyway(
      PassAction.CleanUp action, Reason obstacle, boolean hasTokens, boolean stranded) {
    boolean operatorNeedsItsSecret = hasTokens && obstacle == Reason.PROTECTED;
    return stranded || (action.dismissed() && !operatorNeedsItsSecret);
  }

  private static PassAction converge(
      AccountResource resource, Access.Granted access, Trigger trigger) {
    boolean nothingNew =
        trigger.cause() == Trigger.Cause.REVIEW
            && !trigger.checkOwed()
            && resource.settled()
            && resource.status().holds() == (access.mode() == Mode.ENFORCE)
            && access.id().toString().equals(resource.status().userId());
    return nothingNew || (trigger.backingOff() && !trigger.appointmentDue())
        ? new PassAction.Skip(false)
        : new PassAction.Converge(access);
  }

  /**
   * Nothing says that a resource has changed during an outage, which must not rewrite every status.
   */
  private static PassAction standDown(
      AccountResource resource, Access.Denied denial, Trigger trigger) {
    boolean routine =
        trigger.cause() != Trigger.Cause.CHANGE
            && !trigger.appointmentDue()
            && !Needs.hasLapsed(resource, trigger.now());
    return denial.refusal().reason() == Reason.HOMESERVER_NOT_READY && resource.settled() && routine
        ? new PassAction.Skip(trigger.cause() == Trigger.Cause.CHECK)
        : new PassAction.StandDown(denial);
  }

  private static PassAction cleanUp(AccountResource resource, Access access) {
    boolean holds = resource.status().holds() && !letsGo(access);
    if (access instanceof Access.Granted granted) {
      return new PassAction.CleanUp(
          true, holds ? Optional.of(granted) : Optional.empty(), Optional.empty(), false);
    }
    Access.Denied denial = (Access.Denied) access;
    boolean tokensWait = Needs.hasTokens(resource) && !denial.mayRevoke();
    Refusal why = denial.refusal();
    // A retry keeps even a namespace that is being deleted waiting for the revocation.
    Optional<Duration> retry =
        tokensWait && why.reason() == Reason.HOMESERVER_NOT_READY
            ? Optional.of(Duration.ZERO)
            : Optional.empty();
    boolean waits = tokensWait || (holds && Needs.hasDeletionPolicy(resource));
    Optional<Refusal> obstacle =
        waits ? Optional.of(new Refusal(why.reason(), why.message(), retry)) : Optional.empty();
    return new PassAction.CleanUp(
        denial.mayRevoke(), Optional.empty(), obstacle, denial.dismisses());
  }
}
