package dev.matrixops.controller.account;

import static dev.matrixops.status.StatusField.LAST_DRIFT;
import static dev.matrixops.status.StatusField.USER_ID;

import dev.matrixops.account.Identity;
import dev.matrixops.api.AccountResource;
import dev.matrixops.api.Reason;
import dev.matrixops.cluster.ResourceCache;
import dev.matrixops.controller.homeserver.Connections;
import dev.matrixops.controller.report.Outcome;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.controller.report.PassRunner;
import dev.matrixops.controller.resources.Resources;
import dev.matrixops.controller.schedule.Loop;
import dev.matrixops.controller.schedule.Scheduler;
import dev.matrixops.plan.HomeserverRules;
import dev.matrixops.plan.pass.Access;
import dev.matrixops.plan.pass.Gate;
import dev.matrixops.plan.pass.Needs;
import dev.matrixops.plan.pass.PassAction;
import dev.matrixops.plan.pass.PassPlanner;
import dev.matrixops.plan.pass.ServerIdentity;
import dev.matrixops.queue.KeyLocks;
import dev.matrixops.queue.Priority;
import dev.matrixops.status.StatusField;
import dev.matrixops.synapse.SynapseException;
import java.time.Clock;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The pass that MatrixUser and UserRatelimit share. Start reading at {@link #pass}. */
final class AccountLoop<R extends AccountResource> implements Loop<R> {
  private final ResourceCache<R> cache;
  private final AccountReconciler<R> reconciler;
  private final Shared shared;
  private final Gate gate;
  private final Deletion<R> deletion;

  /** What the loops of both kinds work with. */
  record Shared(
      Resources resources,
      Scheduler scheduler,
      PassRunner runner,
      Connections connections,
      KeyLocks locks,
      Clock clock) {}

  AccountLoop(ResourceCache<R> cache, AccountReconciler<R> reconciler, Shared shared) {
    this.cache = cache;
    this.reconciler = reconciler;
    this.shared = shared;
    this.gate = new Gate(shared.connections());
    this.deletion = new Deletion<>(reconciler, shared.resources(), shared.connections());
  }

  @Override
  public void run(R resource, Priority priority) {
    shared.runner().run(cache, resource, pass -> exclusively(resource, () -> pass(pass, priority)));
  }

  @Override
  public void vanished(R last, boolean witnessed) {
    if (last.status().holds() && Needs.hasDeletionPolicy(last)) {
      shared
          .runner()
          .runLast(
              cache,
              last,
              pass ->
                  exclusively(last, () -> deletion.makeUp(pass, witnessed))
                      .ifPresent(why -> Deletion.warnOvertaken(pass, why)));
    }
  }

  private Optional<Outcome> pass(Pass<R> pass, Priority priority) {
    R resource = pass.resource();
    Access access = gate.examine(resource);
    PassAction action =
        PassPlanner.plan(resource, access, pass.history.begin(resource, priority, pass.start));
    try {
      Optional<Outcome> outcome = execute(pass, access, action);
      report(pass, action, outcome, priority);
      return outcome;
    } finally {
      if (!(action instanceof PassAction.Skip)) {
        shared.scheduler().waitInLine(resource, pass.waits(), priority);
      }
    }
  }

  /** Empty when there is nothing to report. */
  private Optional<Outcome> execute(Pass<R> pass, Access access, PassAction action) {
    if (PassPlanner.letsGo(access)) {
      Claims.letGo(pass);
    }
    if (access instanceof Access.Granted granted) {
      pass.record.set(USER_ID, granted.id().toString());
      pass.events.about(granted.id());
    }
    if (action instanceof PassAction.Converge converge) {
      pass.history.oweCheck(false);
      return converge(pass, converge.access());
    }
    if (action instanceof PassAction.CleanUp cleanUp) {
      return deletion.proceed(pass, cleanUp, error -> explain(pass, error));
    }
    if (action instanceof PassAction.Skip skip && skip.owesCheck()) {
      pass.history.oweCheck(true);
    }
    if (action instanceof PassAction.Freeze freeze) {
      pass.history.sawNothing();
      return Optional.of(Outcome.of(freeze.why()));
    }
    return action instanceof PassAction.StandDown standDown
        ? Optional.of(standDown(pass, standDown.denial()))
        : Optional.empty();
  }

  private Outcome standDown(Pass<R> pass, Access.Denied denial) {
    pass.history.sawNothing();
    Outcome outcome = Outcome.of(denial.refusal());
    try {
      gate.behindTenantsPause(pass.resource())
          .ifPresent(
              access ->
                  reconciler.revokeIfBarred(pass, Target.of(pass, access, shared.connections())));
      return denial.mayRevoke()
          ? outcome.adding(reconciler.withdraw(pass, denial.dismisses(), Optional.empty()))
          : outcome;
    } catch (RuntimeException e) {
      // The status keeps the cause that a person can act on.
      Outcome failure = explain(pass, e);
      return failure.reason() == Reason.PROTECTED
          ? outcome.adding(failure.message())
          : outcome.retried();
    }
  }

  private void report(
      Pass<R> pass, PassAction action, Optional<Outcome> outcome, Priority priority) {
    R resource = pass.resource();
    if (outcome.filter(ended -> Access.dismisses(ended.reason())).isPresent()) {
      Claims.letGo(pass);
      pass.record.set(LAST_DRIFT, null);
      pass.record.set(StatusField.STATE.name(), null);
      pass.record.set(StatusField.ADMIN.name(), null);
      pass.record.set(StatusField.CROSS_SIGNING.name(), null);
    }
    if (outcome.filter(ended -> ended.reason() == Reason.PAUSED).isPresent()) {
      reconciler.paused(pass);
    } else if (outcome.filter(ended -> ended.reason() != Reason.REMOVAL_HELD).isPresent()) {
      reconciler.hideHold(pass, shared.connections().homeserverOf(resource));
    }
    outcome.ifPresent(pass::report);
    if (action instanceof PassAction.AwaitHandshake waiting) {
      shared.scheduler().doubt(waiting.homeserver());
      shared.scheduler().wake(resource, priority);
    } else if (action instanceof PassAction.CleanUp && outcome.isEmpty()) {
      pass.record.setFinalizer(false);
    } else if (!(action instanceof PassAction.Ignore || action instanceof PassAction.Freeze)) {
      if (!resource.isMarkedForDeletion()) {
        // Without the finalizer, a deletion depends on nothing.
        pass.record.setFinalizer(
            (Claims.holds(pass) && Needs.hasDeletionPolicy(resource))
                || reconciler.hasTokens(pass));
      }
      outcome.ifPresent(
          ended -> pass.history.ended(ended.retry(), pass.appointment(), shared.clock().instant()));
      // Also after a pass that was skipped, as the first after a restart usually is.
      Needs.nextChange(resource, pass.start).ifPresent(pass.history::returnBy);
      shared
          .scheduler()
          .planNext(
              resource,
              Needs.checkInterval(
                  resource,
                  outcome.map(Outcome::reason),
                  shared.connections().homeserverOf(resource).map(HomeserverRules::of)));
    }
  }

  private Optional<Outcome> converge(Pass<R> pass, Access.Granted access) {
    try {
      Optional<Outcome> outcome =
          reconciler.converge(pass, Target.of(pass, access, shared.connections()));
      if (outcome.isEmpty()) {
        // The conditions stay as they are until a pass has got to the end.
        pass.record.save();
        pass.history.oweCheck(true);
        shared.scheduler().wake(pass.resource(), Priority.BACKLOG);
      }
      return outcome;
    } catch (RuntimeException e) {
      return Optional.of(explain(pass, e));
    }
  }

  /** A failure that concerns the whole server holds all of its resources back until a handshake. */
  private Outcome explain(Pass<R> pass, RuntimeException error) {
    Outcome outcome = Outcome.of(error);
    // A refused write has become a refusal by now, so this 403 is to a read: the admin was demoted.
    if (!(error instanceof SynapseException e
        && (e.failure().concernsServer() || e.refused(403)))) {
      return outcome;
    }
    shared.connections().homeserverOf(pass.resource()).ifPresent(shared.scheduler()::doubt);
    return outcome.retry().isPresent()
        ? outcome
        : Outcome.of(Reason.UNREACHABLE, outcome.message()).retried();
  }

  /** Two resources must not both claim one account, nor both find one address free. */
  private <T> T exclusively(R resource, Supplier<T> work) {
    Connections connections = shared.connections();
    String server =
        connections
            .homeserverOf(resource)
            .map(connections::identity)
            .flatMap(ServerIdentity::name)
            .orElse("");
    return shared
        .locks()
        .holding(
            Stream.concat(
                    Stream.of(resource.getKind() + " " + Resources.localpart(resource)),
                    Needs.identities(resource).stream().map(Identity::toString))
                .map(key -> server + " " + key)
                .toList(),
            work);
  }
}
