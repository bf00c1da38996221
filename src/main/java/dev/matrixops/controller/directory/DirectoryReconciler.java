package dev.matrixops.controller.directory;

import dev.matrixops.account.PlainText;
import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixDirectory;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.api.RemovalHold;
import dev.matrixops.cluster.UserWrites;
import dev.matrixops.controller.homeserver.RemovalBrake;
import dev.matrixops.controller.report.Outcome;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.controller.resources.FreshReads;
import dev.matrixops.controller.resources.Resources;
import dev.matrixops.controller.schedule.Scheduler;
import dev.matrixops.plan.directory.DirectoryGoal;
import dev.matrixops.plan.directory.DirectoryPlan;
import dev.matrixops.plan.directory.UserWrite;
import dev.matrixops.plan.pass.RemovalLimit;
import dev.matrixops.status.StatusField;
import dev.matrixops.telemetry.Audit;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.net.HttpURLConnection;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** Carries out the plan for a directory, and words its status. */
final class DirectoryReconciler {
  private static final int SHOWN = 50;
  private static final int LONGEST_LINE = 400;

  /** With a short interval, a long run of writes would otherwise hardly get on between reads. */
  private static final Duration SHORTEST_TURN = Duration.ofSeconds(10);

  /** After this many refusals in a row, the cause is not in the entries. */
  private static final int REFUSALS_IN_A_ROW = 20;

  private final UserWrites writes;
  private final FreshReads api;
  private final Resources resources;
  private final RemovalBrake brake;
  private final Scheduler scheduler;
  private final Clock clock;

  /** The digest of what the previous read missed. */
  private final Map<Name, String> missed = new ConcurrentHashMap<>();

  DirectoryReconciler(
      KubernetesClient client,
      Resources resources,
      RemovalBrake brake,
      Scheduler scheduler,
      Clock clock) {
    this.writes = new UserWrites(client, resources.users);
    this.api = new FreshReads(client);
    this.resources = resources;
    this.brake = brake;
    this.scheduler = scheduler;
    this.clock = clock;
  }

  void forget(MatrixDirectory directory) {
    missed.remove(Name.of(directory));
  }

  Outcome converge(Pass<MatrixDirectory> pass, DirectoryGoal goal, DirectoryPlan plan) {
    if (goal.observes()) {
      forget(pass.resource());
      pass.record.set(StatusField.DIRECTORY_REMOVAL_HOLD, null);
      List<UserWrite> all = plan.complete().all();
      record(pass, plan.complete(), plan.skipped(), all);
      return plan.refusal()
          .or(() -> plan.lingering().filter(any -> all.isEmpty()))
          .map(Outcome::of)
          .orElseGet(
              () ->
                  all.isEmpty()
                      ? synced(plan.skipped())
                      : Outcome.of(
                          Reason.DRIFTED,
                          "With mode: Enforce it would "
                              + UserWrite.tally(all)
                              + ". status.pending names them."));
    }
    Optional<Outcome> waiting = judge(pass, goal, plan);
    DirectoryPlan.Writes due = waiting.isPresent() ? plan.stated() : plan.complete();
    List<String> skipped = new ArrayList<>();
    Optional<Outcome> unfinished = send(pass, goal, due.all(), skipped);
    skipped.addAll(plan.skipped());
    record(pass, due, skipped, waiting.isPresent() ? plan.held() : List.of());
    return waiting
        .or(() -> unfinished)
        .or(() -> plan.refusal().or(plan::lingering).map(Outcome::of))
        .orElseGet(() -> synced(skipped));
  }

  /** Present while what rests on an absence has to wait. */
  private Optional<Outcome> judge(
      Pass<MatrixDirectory> pass, DirectoryGoal goal, DirectoryPlan plan) {
    if (plan.absence().isEmpty()) {
      forget(pass.resource());
      pass.record.set(StatusField.DIRECTORY_REMOVAL_HOLD, null);
      return Optional.empty();
    }
    RemovalLimit.Batch batch = plan.absence().get();
    RemovalHold hold = pass.resource().status().removalHold();
    // A search is no snapshot, and can miss an entry that is moved meanwhile.
    boolean twice = batch.digest().equals(missed.put(Name.of(pass.resource()), batch.digest()));
    if (!twice && (hold == null || !batch.isHeldBy(hold))) {
      return Optional.of(again(pass, batch.what() + " waits for a second read."));
    }
    return brake.judge(pass, goal.homeserver(), batch, StatusField.DIRECTORY_REMOVAL_HOLD)
            instanceof RemovalLimit.Wait wait
        ? Optional.of(Outcome.of(wait.refusal()).adding("status.pending names them."))
        : Optional.empty();
  }

  /** Present unless all were sent. Those that Kubernetes refuses are added to {@code skipped}. */
  private Optional<Outcome> send(
      Pass<MatrixDirectory> pass, DirectoryGoal goal, List<UserWrite> all, List<String> skipped) {
    if (all.isEmpty()) {
      return Optional.empty();
    }
    api.unchanged(pass.resource());
    Instant end =
        goal.now()
            .plus(Collections.max(List.of(DirectoryGoal.interval(pass.resource()), SHORTEST_TURN)));
    List<UserWrite> sent = new ArrayList<>();
    int refusedInARow = 0;
    try {
      for (UserWrite write : all) {
        if (clock.instant().isAfter(end) || !mayGoOn(pass)) {
          break;
        }
        try {
          writes.send(write);
          Audit.recordDeclaration(
              Name.of(pass.resource()), write.account(), write.effect().toString(), write.fields());
          sent.add(write);
          refusedInARow = 0;
        } catch (KubernetesClientException e) {
          if (e.getCode() != HttpURLConnection.HTTP_CONFLICT
              && e.getCode() != HttpURLConnection.HTTP_NOT_FOUND) {
            Outcome refusal = Outcome.of(e);
            skipped.add(write.account() + ": " + refusal.message());
            if (++refusedInARow == Math.min(all.size(), REFUSALS_IN_A_ROW)
                && (refusedInARow > 1 || e.getCode() != 422)) {
              return Optional.of(refusal);
            }
          }
        }
      }
    } finally {
      if (!sent.isEmpty()) {
        pass.events.tell(
            "Updated",
            "Wrote MatrixUsers to " + UserWrite.tally(sent) + ". The audit log names them.");
      }
    }
    int left = all.size() - sent.size() - skipped.size();
    return left == 0
        ? Optional.empty()
        : Optional.of(again(pass, left + " MatrixUsers are yet to be written."));
  }

  private boolean mayGoOn(Pass<MatrixDirectory> pass) {
    MatrixDirectory directory = pass.resource();
    return scheduler.isActive()
        && !pass.isOutdated()
        && resources.directories.get(Name.of(directory)).isPresent()
        && resources
            .homeservers
            .get(directory.homeserver())
            .filter(homeserver -> !Contract.isPaused(homeserver))
            .isPresent();
  }

  private Outcome again(Pass<MatrixDirectory> pass, String message) {
    pass.returnBy(clock.instant().plus(DirectoryLoop.REST));
    return Outcome.of(Reason.PROGRESSING, message);
  }

  private static void record(
      Pass<MatrixDirectory> pass,
      DirectoryPlan.Writes counts,
      List<String> skipped,
      List<UserWrite> pending) {
    pass.record.set(StatusField.PEOPLE, counts.people());
    pass.record.set(StatusField.LEAVERS, counts.leavers());
    pass.record.set(StatusField.SKIPPED_COUNT, (long) skipped.size());
    pass.record.set(StatusField.SKIPPED, shown(skipped.stream()));
    pass.record.set(StatusField.PENDING_COUNT, (long) pending.size());
    pass.record.set(StatusField.PENDING, shown(pending.stream().map(UserWrite::summary)));
  }

  private static List<String> shown(Stream<String> lines) {
    return lines
        .limit(SHOWN)
        .map(line -> PlainText.shorten(PlainText.escape(line), LONGEST_LINE))
        .toList();
  }

  private static Outcome synced(List<String> skipped) {
    return Outcome.of(
        Reason.SYNCED,
        "Its MatrixUsers match the directory."
            + (skipped.isEmpty() ? "" : " status.skipped names the entries that were skipped."));
  }
}
