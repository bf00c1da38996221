package dev.matrixops.controller.account;

import static java.util.Objects.requireNonNullElse;

import dev.matrixops.account.Account;
import dev.matrixops.account.Field;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserStatus.Logout;
import dev.matrixops.api.MatrixUserStatus.Offboarding;
import dev.matrixops.controller.homeserver.RemovalBrake;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.observe.user.SessionReader;
import dev.matrixops.plan.user.LeaverFacts;
import dev.matrixops.plan.user.UserFacts;
import dev.matrixops.plan.user.UserFacts.Part;
import dev.matrixops.plan.user.UserPlan;
import dev.matrixops.plan.user.UserStep;
import dev.matrixops.status.StatusField;
import java.util.ArrayList;
import java.util.List;

/** Carries out the steps of an offboarding or a logout in one pass over a MatrixUser. */
record UserSessions(Pass<MatrixUser> pass, Target target, RemovalBrake homeservers) {
  private static final int REMEMBERED_LOCKS = 1000;

  UserFacts read(Part part, UserFacts facts) {
    return new SessionReader(target.backend()).read(part, target.id(), facts);
  }

  UserFacts begin(Offboarding record, UserFacts facts) {
    pass.record.set(StatusField.OFFBOARDING, record);
    pass.record.checkpoint();
    boolean handsOn = pass.resource().isMarkedForDeletion() && record.locked();
    String id = target.id().toString();
    if (handsOn != locks(target.access().homeserver()).contains(id)) {
      homeservers.amend(
          target.access().homeserver(),
          status -> {
            List<String> locks = new ArrayList<>(locks(status.resource()));
            locks.remove(id);
            if (handsOn) {
              locks.add(id);
            }
            status.set(
                StatusField.OFFBOARDING_LOCKS,
                locks.subList(Math.max(0, locks.size() - REMEMBERED_LOCKS), locks.size()));
            return locks;
          });
    }
    return recorded(facts);
  }

  UserFacts end(UserStep.EndSessions step, UserFacts facts) {
    step.logout().ifPresent(begun -> pass.record.set(StatusField.LOGOUT, begun));
    pass.record.checkpoint();
    Field why = step.logout().isPresent() ? Field.LOGOUT_AT : Field.OFFBOARDED;
    if (step.all() || !step.sessions().isEmpty()) {
      pass.events.expect(Field.LOGOUT_AT);
      pass.events.expect(Field.DEVICES);
      target.backend().credentials().endSessions(target.id(), step.sessions(), step.all(), why);
      pass.events.wrote(List.of(why));
    }
    step.logout()
        .ifPresent(
            begun -> pass.record.set(StatusField.LOGOUT, new Logout(begun.at(), true, null)));
    if (step.all()) {
      facts
          .leaver()
          .offboarding()
          .ifPresent(
              begun ->
                  pass.record.set(StatusField.OFFBOARDING, new Offboarding(begun.locked(), true)));
    }
    pass.record.markIrreplaceable();
    pass.record.save();
    return recorded(facts).forgetting(Part.SESSIONS, Part.PUSHERS);
  }

  UserFacts removePushers(UserFacts facts) {
    pass.record.checkpoint();
    target.backend().credentials().removePushers(target.id());
    pass.events.wrote(List.of(Field.OFFBOARDED));
    return facts.forgetting(Part.PUSHERS);
  }

  /** Call this at the end of a pass. It forgets an offboarding that is over. */
  void finish(UserPlan plan, Account account) {
    pass.record
        .get(StatusField.OFFBOARDING)
        .filter(record -> LeaverFacts.isOver(record, plan.desired(), account))
        .ifPresent(record -> pass.record.set(StatusField.OFFBOARDING, null));
  }

  private UserFacts recorded(UserFacts facts) {
    return facts.with(
        facts
            .leaver()
            .recorded(
                pass.record.get(StatusField.OFFBOARDING), pass.record.get(StatusField.LOGOUT)));
  }

  private static List<String> locks(MatrixHomeserver homeserver) {
    return requireNonNullElse(homeserver.status().offboardingLocks(), List.of());
  }
}
