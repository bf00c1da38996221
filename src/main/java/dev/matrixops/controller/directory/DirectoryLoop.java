package dev.matrixops.controller.directory;

import dev.matrixops.api.MatrixDirectory;
import dev.matrixops.api.MatrixDirectorySpec;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.cluster.Secrets;
import dev.matrixops.controller.homeserver.Connections;
import dev.matrixops.controller.homeserver.RemovalBrake;
import dev.matrixops.controller.report.Outcome;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.controller.report.PassRunner;
import dev.matrixops.controller.resources.Resources;
import dev.matrixops.controller.schedule.Kind;
import dev.matrixops.controller.schedule.Loop;
import dev.matrixops.controller.schedule.Scheduler;
import dev.matrixops.directory.Directories;
import dev.matrixops.directory.Snapshot;
import dev.matrixops.importer.DirectoryPeople;
import dev.matrixops.plan.directory.DirectoryGoal;
import dev.matrixops.plan.directory.DirectoryPlan;
import dev.matrixops.plan.directory.DirectoryPlanner;
import dev.matrixops.plan.pass.Gate;
import dev.matrixops.queue.Priority;
import dev.matrixops.status.StatusField;
import dev.matrixops.telemetry.Metrics;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** Runs the passes over MatrixDirectories. They ask Synapse nothing, so they wait in no lane. */
public final class DirectoryLoop implements Loop<MatrixDirectory> {
  /** When many MatrixUsers are deleted, each of them wakes the directory. */
  static final Duration REST = Duration.ofSeconds(1);

  private final Resources resources;
  private final Scheduler scheduler;
  private final PassRunner runner;
  private final Gate gate;
  private final Secrets secrets;
  private final DirectoryReconciler reconciler;
  private final Metrics metrics;
  private final Clock clock;
  private final Map<Name, Instant> restUntil = new ConcurrentHashMap<>();

  public DirectoryLoop(
      KubernetesClient client,
      Resources resources,
      Scheduler scheduler,
      PassRunner runner,
      Connections connections,
      RemovalBrake brake,
      Metrics metrics,
      Clock clock) {
    this.resources = resources;
    this.scheduler = scheduler;
    this.runner = runner;
    this.gate = new Gate(connections);
    this.secrets = new Secrets(client);
    this.reconciler = new DirectoryReconciler(client, resources, brake, scheduler, clock);
    this.metrics = metrics;
    this.clock = clock;
  }

  public Kind<MatrixDirectory> kind() {
    return new Kind<>(
        MatrixDirectory.class,
        resources.directories,
        directory -> Optional.empty(),
        this,
        new DirectoryWakes(resources, scheduler));
  }

  @Override
  public void run(MatrixDirectory directory, Priority priority) {
    if (directory.isMarkedForDeletion()) {
      return;
    }
    Instant rested = restUntil.getOrDefault(Name.of(directory), Instant.EPOCH);
    if (directory.answered() && clock.instant().isBefore(rested)) {
      scheduler.wakeAt(directory, Optional.of(rested));
    } else {
      runner.run(resources.directories, directory, pass -> Optional.of(pass(pass, priority)));
    }
  }

  @Override
  public void deleted(MatrixDirectory directory) {
    restUntil.remove(Name.of(directory));
    reconciler.forget(directory);
    metrics.forgetDirectory(Name.of(directory));
  }

  private Outcome pass(Pass<MatrixDirectory> pass, Priority priority) {
    MatrixDirectory directory = pass.resource();
    Duration interval = DirectoryGoal.interval(directory);
    pass.history.begin(directory, priority, pass.start);
    pass.returnBy(pass.start.plus(interval));
    metrics.directory(Name.of(directory), interval);
    Outcome outcome;
    try {
      outcome = attempt(pass);
    } catch (RuntimeException e) {
      // What was missing before a read that failed has to be missed twice again.
      reconciler.forget(directory);
      outcome = Outcome.of(e);
    } finally {
      restUntil.put(Name.of(directory), clock.instant().plus(REST));
    }
    if (outcome.reason() == Reason.PAUSED
        || resources.directories.get(Name.of(directory)).isEmpty()) {
      metrics.forgetDirectory(Name.of(directory));
    }
    if (outcome.reason() == Reason.PAUSED) {
      RemovalBrake.suspend(pass, StatusField.DIRECTORY_REMOVAL_HOLD);
    } else if (outcome.reason() != Reason.REMOVAL_HELD) {
      RemovalBrake.hide(
          pass, StatusField.DIRECTORY_REMOVAL_HOLD, gate.cluster().homeserverOf(directory));
    }
    pass.report(outcome);
    pass.history.ended(outcome.retry(), pass.appointment(), clock.instant());
    scheduler.planNext(directory, Optional.empty());
    return outcome;
  }

  private Outcome attempt(Pass<MatrixDirectory> pass) {
    MatrixDirectory directory = pass.resource();
    MatrixDirectorySpec spec = directory.spec();
    String namespace = Name.of(directory).namespace();
    DirectoryGoal.of(directory, gate, pass.start);
    Snapshot snapshot =
        Directories.read(
            spec,
            spec.credential().map(ref -> secrets.read(namespace, ref)),
            Optional.ofNullable(spec.caSecretRef())
                .map(ref -> secrets.read(namespace, ref).reveal()));
    // The homeserver's rules may have changed during a long read.
    DirectoryGoal goal = DirectoryGoal.of(directory, gate, clock.instant());
    DirectoryPlan plan =
        DirectoryPlanner.plan(
            goal, DirectoryPeople.of(snapshot, spec), resources.users.all().toList());
    metrics.directoryRead(
        Name.of(directory),
        goal.now(),
        plan.complete().people(),
        plan.complete().leavers(),
        plan.skipped().size());
    return reconciler.converge(pass, goal, plan);
  }
}
