package dev.matrixops.authority.mas.client;

import dev.matrixops.account.UserId;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/**
 * An account as MAS has it.
 *
 * @param id MAS's own, which never changes
 * @param admin whether it may ask for an admin's scopes
 */
public record MasUser(
    String id, UserId userId, boolean admin, boolean locked, Optional<Instant> deactivatedAt) {
  /** MAS gives up on a job after about 85 minutes. */
  private static final Duration JOB_LIFE = Duration.ofHours(2);

  public boolean deactivated() {
    return deactivatedAt.isPresent();
  }

  /** Whether MAS may still be trying to pass its deactivation on to Synapse. */
  public boolean mayHaveJob(Instant now) {
    return deactivatedAt.filter(start -> now.isBefore(start.plus(JOB_LIFE))).isPresent();
  }
}
