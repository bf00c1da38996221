package dev.matrixops.http;

import java.time.Duration;

/**
 * A sort of request. Each sort gets only a share of a server's slots, so that one that is slow or
 * hangs leaves room for the others.
 *
 * @param name as messages call it
 * @param share one in so many slots
 * @param urgent whether it can take access away from an account, and so is never abandoned
 */
public record Workload(String name, int share, boolean urgent) {
  /** A request that has taken this long is no longer waited for by anybody who has other work. */
  public static final Duration OVERDUE = Duration.ofSeconds(3);

  public static final Workload ACCOUNTS = new Workload("accounts", 1, true);
  public static final Workload LOGOUTS = new Workload("other logouts", 2, true);
  public static final Workload DEACTIVATIONS = new Workload("other deactivations", 2, true);
  public static final Workload PROFILES = new Workload("other profile changes", 2, false);
  public static final Workload DEVICES = new Workload("deleting other devices", 2, false);
  public static final Workload MEDIA = new Workload("media", 4, false);
  public static final Workload KEYS = new Workload("encryption keys", 2, false);
  public static final Workload TASKS = new Workload("its background tasks", 2, false);

  /** An invitation can wait for another server, and one guest can be listed in many rooms. */
  public static final Workload INVITATIONS = new Workload("other invitations", 2, false);

  public static final Workload LIST = new Workload("the list of accounts", 2, false);

  /** Takes an alias or an ID. Synapse changes one room's members one at a time anyway. */
  public static Workload room(String name) {
    return new Workload("the room " + name, 4, false);
  }
}
