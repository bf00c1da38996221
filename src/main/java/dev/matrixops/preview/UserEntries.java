package dev.matrixops.preview;

import dev.matrixops.account.Field;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.Name;
import dev.matrixops.plan.Plan.Standing;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.intent.Intent;
import dev.matrixops.plan.intent.Schedule;
import dev.matrixops.plan.pass.Shortfalls;
import dev.matrixops.plan.user.UserPlan;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** Makes the entry for a MatrixUser from its plan. */
record UserEntries(StatedCredentials credentials) {
  /** These are listed after the fields of the account, whenever they run. */
  private static final List<Field> LAST =
      List.of(Field.PASSWORD, Field.ACCESS_TOKEN, Field.CROSS_SIGNING, Field.ROOMS);

  Entry of(Draft draft, UserPlan plan, Optional<Refusal> refusal, List<String> assumptions) {
    StepWords words = new StepWords(draft);
    words.notes.addAll(assumptions);
    plan.steps().forEach(words::add);
    List<Change> changes =
        words.changes.stream()
            .sorted(Comparator.comparing(change -> LAST.indexOf(change.field())))
            .toList();
    List<String> notes = words.notes;
    plan.orphanedRooms()
        .forEach(room -> notes.add(Shortfalls.orphaned(draft.subject().id(), room)));
    if (!draft.subject().pruned() && plan.standing() != Standing.ASIDE) {
      plan.rooms().stream()
          .flatMap(rooms -> rooms.abandoned().stream())
          .forEach(name -> notes.add(name + " is no longer a managed room, and is left as it is."));
      lastDay(draft, plan).ifPresent(notes::add);
      MatrixUserSpec spec = draft.subject().resource().spec();
      Schedule.time(spec.logoutAt())
          .filter(draft.seen().time()::isBefore)
          .ifPresent(time -> notes.add("Its sessions will end at " + time + "."));
      Schedule.time(spec.deactivateAfter())
          .filter(draft.seen().time()::isBefore)
          .ifPresent(
              time ->
                  notes.add(
                      "The account will be deactivated at " + time + ", which cannot be undone."));
      if (hasNewTemplate(draft.subject().resource()) && plan.desired().problem().isEmpty()) {
        notes.add("secretTemplate changes, and with it the labels and annotations of the Secrets.");
      }
    }
    if (!draft.subject().pruned()
        && plan.outcome().isEmpty()
        && Schedule.offboards(draft.subject().resource())) {
      notes.add("There is no such account, so nobody is offboarded. Check spec.userId.");
    }
    if (draft.subject().pruned()
        && plan.account().steps().isEmpty()
        && refusal.isEmpty()
        && !Schedule.offboards(draft.subject().resource())) {
      return Entry.released(draft.subject()).with(changes);
    }
    List<Change> remaining =
        plan.account().differences().stream()
            .filter(difference -> difference.field() != Field.USER_ID)
            .filter(
                difference ->
                    changes.stream().noneMatch(made -> made.field() == difference.field()))
            .map(Change::of)
            .toList();
    return new Entry(
        draft.subject(),
        action(draft, plan, refusal, changes),
        changes,
        refusal.isPresent() && draft.seen().account().isPresent() ? remaining : List.of(),
        refusal,
        notes);
  }

  private static Optional<String> lastDay(Draft draft, UserPlan plan) {
    Optional<Instant> time =
        Intent.lockTime(draft.subject().resource().spec()).filter(draft.seen().time()::isBefore);
    if (time.isEmpty() || plan.desired().states(Field.LOCKED, true)) {
      return Optional.empty();
    }
    boolean locked = plan.outcome().filter(after -> after.is(Field.LOCKED)).isPresent();
    return Optional.of(
        locked && !plan.desired().states(Field.LOCKED, false)
            ? "The account stays locked, although lockAfter lies ahead. Only locked: false lifts a"
                + " lock."
            : "The account will be locked at " + time.get() + ".");
  }

  /** A new template writes nothing to Synapse, but may send a Secret to other namespaces. */
  private boolean hasNewTemplate(MatrixUser user) {
    MatrixUser old = credentials.stored().get(Name.of(user));
    return old != null
        && !Objects.equals(old.spec().secretTemplate(), user.spec().secretTemplate());
  }

  /** A name stays taken for good, so a creation is shown even beside a refusal. */
  private Action action(
      Draft draft, UserPlan plan, Optional<Refusal> refusal, List<Change> changes) {
    if (plan.standing() == Standing.CREATE) {
      return Action.CREATE;
    }
    if (refusal.isPresent()) {
      return Action.of(refusal.get());
    }
    if (draft.subject().pruned()) {
      return Action.DELETE;
    }
    if (plan.standing() == Standing.ADOPT && (credentials.knowsOwners() || !changes.isEmpty())) {
      return Action.ADOPT;
    }
    return changes.isEmpty() ? Action.NONE : Action.CHANGE;
  }
}
