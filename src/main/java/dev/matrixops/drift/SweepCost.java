package dev.matrixops.drift;

import dev.matrixops.synapse.AccountList;
import java.time.Duration;
import java.util.Optional;

/**
 * Chooses between the list and single reads by what each has cost on this server. Not thread-safe.
 */
final class SweepCost {
  /** The loser is measured again this often, as the server and its load change. */
  private static final int IN_A_ROW = 50;

  /** A list that fails only after this long may well be too large to be read at all. */
  private static final Duration TOO_SLOW = Duration.ofSeconds(10);

  private long accounts;
  private Duration list = Duration.ZERO;
  private Optional<Duration> single = Optional.empty();
  private int singleSweeps;
  private long listSweeps;

  void listed(long rows, Duration took) {
    accounts = rows;
    list = took;
    singleSweeps = 0;
    if (++listSweeps % IN_A_ROW == 0) {
      single = Optional.empty();
    }
  }

  void listFailed(Duration after) {
    singleSweeps = 0;
    if (after.compareTo(TOO_SLOW) >= 0) {
      accounts = Math.max(accounts, AccountList.PAGE_SIZE + 1);
      list = after;
      single = Optional.empty();
    }
  }

  /** They lose until they are measured again. */
  void singleReadsFailed() {
    single = Optional.of(Duration.ofDays(1));
  }

  void readSingly(int reads, Duration took) {
    single = Optional.of(took.dividedBy(Math.max(reads, 1)));
    singleSweeps++;
  }

  /**
   * Whether single reads could win at all. They need a request for the admins too, so one page
   * never loses.
   */
  boolean worthComparing(int targets) {
    return accounts > AccountList.PAGE_SIZE && targets < accounts / 10;
  }

  boolean knowsSingleReads() {
    return single.isPresent();
  }

  boolean favoursSingleReads(int targets) {
    return worthComparing(targets)
        && singleSweeps < IN_A_ROW
        && single.filter(each -> each.multipliedBy(targets).compareTo(list) < 0).isPresent();
  }
}
