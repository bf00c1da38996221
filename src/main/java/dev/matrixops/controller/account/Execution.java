package dev.matrixops.controller.account;

import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Reason;
import dev.matrixops.authority.Refusals;
import dev.matrixops.controller.report.Outcome;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.controller.rooms.UserRooms;
import dev.matrixops.observe.user.UserReader;
import dev.matrixops.plan.DesiredAccount;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.RefusedException;
import dev.matrixops.plan.Step;
import dev.matrixops.plan.user.PlannedStep;
import dev.matrixops.plan.user.Precondition;
import dev.matrixops.plan.user.Progress;
import dev.matrixops.plan.user.UserFacts;
import dev.matrixops.plan.user.UserFacts.Part;
import dev.matrixops.plan.user.UserGoal;
import dev.matrixops.plan.user.UserPlan;
import dev.matrixops.plan.user.UserPlanner;
import dev.matrixops.plan.user.UserStep;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * Carries out the first step of the plan, and plans again, until no step is left. It decides
 * nothing. The last plan is the proof that the account matches, or says what does not.
 */
final class Execution {
  private final Pass<MatrixUser> pass;
  private final Target target;
  private final UserGoal goal;
  private final Workers workers;
  private final AccountWrites account;
  private final List<RuntimeException> failures = new ArrayList<>();
  private UserFacts facts;
  private Progress progress = Progress.NONE;

  /** Who carries out which steps. */
  record Workers(
      UserReader reader,
      UserCredentials credentials,
      UserAvatars avatars,
      UserRooms rooms,
      UserSessions sessions,
      UserSigning signing,
      Brake brake) {}

  Execution(Pass<MatrixUser> pass, Target target, UserGoal goal, UserFacts facts, Workers workers) {
    this.pass = pass;
    this.target = target;
    this.goal = goal;
    this.facts = facts;
    this.workers = workers;
    this.account = new AccountWrites(pass, target, goal);
  }

  /** Returns the plan that is left, which has no steps. */
  UserPlan run() {
    while (true) {
      UserPlan plan = UserPlanner.plan(goal, facts, progress);
      if (plan.steps().isEmpty()) {
        return plan;
      }
      PlannedStep next = plan.steps().get(0);
      if (next.needs().contains(Precondition.TURN) && pass.isInTheWay()) {
        progress = progress.losing(Precondition.TURN);
      } else if (!attempt(next, plan)) {
        progress = progress.failing(next.step());
      } else if (next.step() instanceof UserStep.Read read) {
        facts = facts.knowing(read.part());
      } else {
        progress = progress.succeeding(next.step());
      }
      facts = workers.rooms().update(facts);
    }
  }

  UserFacts facts() {
    return facts;
  }

  boolean hasMadeWay() {
    return progress.lost().contains(Precondition.TURN);
  }

  /** Throws the gravest failure of a step, if there was one. */
  void raiseFailure() {
    Optional<RuntimeException> gravest =
        failures.stream().min(Comparator.comparing(Execution::rank));
    if (gravest.isPresent()) {
      throw gravest.get();
    }
  }

  private boolean attempt(PlannedStep planned, UserPlan plan) {
    try {
      if (planned.irreversible()) {
        workers.brake().confirm(pass, target.access(), planned.step());
      }
      return perform(planned.step(), plan);
    } catch (SynapseException e) {
      if (e.failure() instanceof SynapseFailure.Busy busy) {
        pass.waitFor(busy);
        failures.add(new Refusal(Reason.RATE_LIMITED, busy.message()).raise());
      } else if (concernsMedia(planned.step())) {
        // Media may be served by a process of its own, whose outage is not the homeserver's.
        failures.add(Refusals.inPart(e.failure()).raise());
      } else {
        failures.add(e);
        progress =
            e.failure().concernsServer() ? progress.losing(Precondition.SERVER_UP) : progress;
      }
    } catch (KubernetesClientException e) {
      if (e.getCode() == 409) {
        // The plan rests on something that has changed.
        throw e;
      }
      failures.add(e);
    } catch (RefusedException e) {
      failures.add(e);
    }
    return false;
  }

  private boolean perform(UserStep step, UserPlan plan) {
    if (step instanceof UserStep.InRoom inRoom) {
      return workers.rooms().perform(inRoom.step(), plan);
    } else if (step instanceof UserStep.Read read) {
      facts = read(read.part(), plan.desired());
    } else if (step instanceof UserStep.Claim) {
      account.claim(plan, facts.seen());
    } else if (step instanceof UserStep.Create create) {
      facts =
          facts.with(
              facts
                  .seen()
                  .with(
                      new Creation(pass, target)
                          .run(create.account(), plan.desired(), facts.seen().time())));
    } else if (step instanceof UserStep.Write write) {
      facts = account.write(write.step(), facts);
    } else if (step instanceof UserStep.Tokens tokens) {
      facts = workers.credentials().run(tokens, facts, target);
    } else if (step instanceof UserStep.SetPassword password) {
      workers.credentials().setPassword(password, facts, target);
    } else if (step instanceof UserStep.BeginOffboarding begin) {
      facts = workers.sessions().begin(begin.record(), facts);
    } else if (step instanceof UserStep.EndSessions end) {
      facts = workers.sessions().end(end, facts);
    } else if (step instanceof UserStep.RemovePushers) {
      facts = workers.sessions().removePushers(facts);
    } else if (step instanceof UserStep.NoteDeviceKeys note) {
      facts = workers.signing().note(note.record(), facts);
    } else if (step instanceof UserStep.CrossSign sign) {
      facts =
          workers
              .signing()
              .run(
                  sign.step(),
                  goal.signing().orElseThrow(),
                  facts,
                  workers.credentials().password());
    } else if (step instanceof UserStep.UploadAvatar) {
      facts = workers.avatars().upload(facts);
    } else {
      account.finishDeactivation();
    }
    return true;
  }

  private UserFacts read(Part part, DesiredAccount desired) {
    return switch (part) {
      case HOLDERS, DEVICES, UPLOADS, STILL_ACTIVE ->
          facts.with(workers.reader().add(part, goal.desired(), facts.seen()));
      case AVATAR -> workers.avatars().read(goal, facts);
      case PASSWORD, TOKENS, TOKEN_VALIDITY, OWN_TOKENS ->
          workers.credentials().read(part, desired, facts, target);
      case KEYS, SECRET_STORAGE ->
          workers.signing().read(part, goal.signing().orElseThrow(), facts);
      case SESSIONS, PUSHERS -> workers.sessions().read(part, facts);
      case MANAGED_ROOMS, ROOMS, FRESH_ROOMS, SLOW_ROOMS -> {
        workers.rooms().read(part);
        yield facts;
      }
    };
  }

  private static boolean concernsMedia(UserStep step) {
    return step instanceof UserStep.UploadAvatar
        || (step instanceof UserStep.Write write && write.step() instanceof Step.PurgeMedia);
  }

  /**
   * An outage comes first, so that it is noticed, and then what a retry may mend, so that one is
   * planned.
   */
  private static int rank(RuntimeException failure) {
    if (failure instanceof SynapseException e && e.failure().concernsServer()) {
      return 0;
    }
    return failure instanceof KubernetesClientException || Outcome.of(failure).retry().isPresent()
        ? 1
        : 2;
  }
}
