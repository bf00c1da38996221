package dev.matrixops.cluster;

import static java.util.Objects.requireNonNullElse;

import dev.matrixops.api.Contract;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.extended.leaderelection.LeaderCallbacks;
import io.fabric8.kubernetes.client.extended.leaderelection.LeaderElectionConfigBuilder;
import io.fabric8.kubernetes.client.extended.leaderelection.LeaderElector;
import io.fabric8.kubernetes.client.extended.leaderelection.resourcelock.LeaderElectionRecord;
import io.fabric8.kubernetes.client.extended.leaderelection.resourcelock.LeaseLock;
import io.fabric8.kubernetes.client.extended.leaderelection.resourcelock.Lock;
import java.time.Duration;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/** Competes for the lease. A process leads at most once: when it loses the lease, it must exit. */
public final class Election {
  private static final Duration LEASE = Duration.ofSeconds(15);
  private static final Duration RENEW_DEADLINE = Duration.ofSeconds(10);
  private static final Duration RETRY = Duration.ofSeconds(1);

  private final LeaderElector elector;
  private final Tenure tenure;
  private final Runnable onLoss;
  private volatile boolean leading;
  private volatile CompletableFuture<?> campaign = new CompletableFuture<>();

  public Election(
      KubernetesClient client, String namespace, Tenure tenure, Runnable onWin, Runnable onLoss) {
    this.tenure = tenure;
    this.onLoss = onLoss;
    String identity =
        requireNonNullElse(System.getenv("HOSTNAME"), Contract.OPERATOR) + "_" + UUID.randomUUID();
    Runnable win =
        () -> {
          leading = true;
          onWin.run();
        };
    this.elector =
        client
            .leaderElector()
            .withConfig(
                new LeaderElectionConfigBuilder()
                    .withName(Contract.OPERATOR)
                    .withLock(
                        new RecordingLock(
                            new LeaseLock(namespace, Contract.OPERATOR, identity), tenure))
                    .withLeaseDuration(LEASE)
                    .withRenewDeadline(RENEW_DEADLINE)
                    .withRetryPeriod(RETRY)
                    .withLeaderCallbacks(new LeaderCallbacks(win, this::lose, leader -> {}))
                    .build())
            .build();
  }

  public void start() {
    campaign = elector.start();
  }

  /** Call this often: the elector itself notices nothing while one of its requests hangs. */
  public void watch() {
    if (leading && !tenure.isValid()) {
      lose();
    }
  }

  /** Stops writing and frees the lease, so that a standby need not wait for it to expire. */
  public void resign() {
    leading = false;
    campaign.cancel(true);
    tenure.end();
    elector.release();
  }

  private void lose() {
    if (leading) {
      tenure.end();
      onLoss.run();
    }
  }

  /** Extends the tenure with each write that names this process as the holder. */
  private record RecordingLock(Lock lease, Tenure tenure) implements Lock {
    @Override
    public LeaderElectionRecord get(KubernetesClient client) {
      return lease.get(client);
    }

    @Override
    public void create(KubernetesClient client, LeaderElectionRecord record) {
      tenure.renew(worth(record), () -> lease.create(client, record));
    }

    @Override
    public void update(KubernetesClient client, LeaderElectionRecord record) {
      tenure.renew(worth(record), () -> lease.update(client, record));
    }

    @Override
    public String identity() {
      return lease.identity();
    }

    @Override
    public String describe() {
      return lease.describe();
    }

    private Duration worth(LeaderElectionRecord record) {
      return identity().equals(record.getHolderIdentity()) ? RENEW_DEADLINE : Duration.ZERO;
    }
  }
}
