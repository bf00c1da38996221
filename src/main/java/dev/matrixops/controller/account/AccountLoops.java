package dev.matrixops.controller.account;

import dev.matrixops.api.AccountResource;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Name;
import dev.matrixops.api.UserRatelimit;
import dev.matrixops.cluster.ResourceCache;
import dev.matrixops.cluster.Secrets;
import dev.matrixops.controller.homeserver.Connections;
import dev.matrixops.controller.homeserver.RemovalBrake;
import dev.matrixops.controller.report.PassRunner;
import dev.matrixops.controller.resources.Resources;
import dev.matrixops.controller.rooms.RoomWork;
import dev.matrixops.controller.schedule.Kind;
import dev.matrixops.controller.schedule.Scheduler;
import dev.matrixops.credentials.internal.PasswordWriter;
import dev.matrixops.queue.KeyLocks;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.stream.Stream;

/** Puts together the passes of both kinds, and the chores that go with them. */
public final class AccountLoops {
  private final List<Kind<?>> kinds;
  private final Orphans orphans;
  private final BatchChecks batchChecks;

  public AccountLoops(
      KubernetesClient client,
      Resources resources,
      Scheduler scheduler,
      PassRunner runner,
      Connections connections,
      RoomWork rooms,
      RemovalBrake removals,
      Executor workers,
      Clock clock) {
    var secrets = new Secrets(client);
    var locks = new KeyLocks();
    var ownTokens = new OwnTokens(resources, secrets);
    var credentials =
        new UserCredentials.Factory(
            secrets,
            new PasswordWriter(secrets),
            connections,
            ownTokens,
            resources.namespaces,
            clock);
    var shared = new AccountLoop.Shared(resources, scheduler, runner, connections, locks, clock);
    var users = new UserReconciler(client, credentials, rooms, new Brake(removals), clock);
    kinds =
        List.of(
            kind(MatrixUser.class, resources.users, users, resources::usersOf, shared),
            kind(
                UserRatelimit.class,
                resources.ratelimits,
                new RatelimitReconciler(clock),
                any -> Stream.empty(),
                shared));
    orphans = new Orphans(resources, connections, ownTokens, clock);
    batchChecks = new BatchChecks(shared, workers);
  }

  public List<Kind<?>> kinds() {
    return kinds;
  }

  /** Call this often. It revokes the tokens of MatrixUsers that went without doing so. */
  public void releaseOrphans() {
    orphans.release();
  }

  /** Call this every second. It does the full checks that are due and need no pass. */
  public void runBatchChecks() {
    batchChecks.run();
  }

  private static <R extends AccountResource> Kind<R> kind(
      Class<R> type,
      ResourceCache<R> cache,
      AccountReconciler<R> reconciler,
      Function<Name, Stream<R>> bySecret,
      AccountLoop.Shared shared) {
    return new Kind<>(
        type,
        cache,
        resource -> Optional.of(resource.homeserver()),
        new AccountLoop<>(cache, reconciler, shared),
        new AccountWakes<>(cache, bySecret, shared.resources(), shared.scheduler()));
  }
}
