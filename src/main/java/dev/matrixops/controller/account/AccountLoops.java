package dev.matrixops.controller.account;

import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.UserRatelimit;
import dev.matrixops.cluster.Secrets;
import dev.matrixops.controller.homeserver.Connections;
import dev.matrixops.controller.report.PassRunner;
import dev.matrixops.controller.resources.Resources;
import dev.matrixops.controller.rooms.RoomWork;
import dev.matrixops.controller.schedule.Loop;
import dev.matrixops.controller.schedule.Scheduler;
import dev.matrixops.credentials.internal.PasswordWriter;
import dev.matrixops.queue.KeyLocks;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.time.Clock;
import java.util.concurrent.Executor;

/** Puts together the passes of both kinds, and the chores that go with them. */
public final class AccountLoops {
  private final Loop<MatrixUser> users;
  private final Loop<UserRatelimit> ratelimits;
  private final Orphans orphans;
  private final BatchChecks glances;

  public AccountLoops(
      KubernetesClient client,
      Resources resources,
      Scheduler scheduler,
      PassRunner runner,
      Connections connections,
      RoomWork rooms,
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
    users =
        new AccountLoop<>(
            resources.users,
            new UserReconciler(
                credentials,
                rooms,
                new UserAvatars(client, locks),
                new Brake(client, resources, locks, clock),
                clock),
            shared);
    ratelimits = new AccountLoop<>(resources.ratelimits, new RatelimitReconciler(clock), shared);
    orphans = new Orphans(resources, connections, ownTokens, clock);
    glances = new BatchChecks(shared, workers);
  }

  public Loop<MatrixUser> users() {
    return users;
  }

  public Loop<UserRatelimit> ratelimits() {
    return ratelimits;
  }

  /** Call this often. It revokes the tokens of MatrixUsers that went without doing so. */
  public void releaseOrphans() {
    orphans.release();
  }

  /** Call this every second. It does the full checks that are due and need no pass. */
  public void glance() {
    glances.run();
  }
}
