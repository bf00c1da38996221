package dev.matrixops.drift;

import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixHomeserverStatus.UnmanagedAdmins;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Follows the admins that no resource declares, to tell which of them are new. Not thread-safe. */
public final class AdminCensus {
  private static final int LISTED = 50;

  private @Nullable Set<String> previous;

  /** What to store, and whom to warn about. */
  public record Result(UnmanagedAdmins status, List<String> appeared) {}

  /** {@code stored} stands in for the previous count after a restart. */
  public Result count(Set<UserId> unmanaged, @Nullable UnmanagedAdmins stored) {
    List<String> sorted = unmanaged.stream().map(UserId::toString).sorted().toList();
    Predicate<String> known =
        previous != null ? previous::contains : admin -> wasKnown(admin, stored, sorted.size());
    List<String> appeared = sorted.stream().filter(known.negate()).toList();
    previous = Set.copyOf(sorted);
    return new Result(
        new UnmanagedAdmins(sorted.size(), sorted.stream().limit(LISTED).toList()), appeared);
  }

  /** Beyond the end of a list that was cut, only the count can tell. */
  private static boolean wasKnown(String admin, @Nullable UnmanagedAdmins stored, int count) {
    if (stored == null) {
      return false;
    }
    List<String> listed = stored.userIds();
    boolean beyond =
        stored.count() > listed.size()
            && listed.stream().allMatch(name -> name.compareTo(admin) < 0);
    return listed.contains(admin) || (beyond && count <= stored.count());
  }
}
