package dev.matrixops.plan.user;

import dev.matrixops.plan.rooms.RoomStep;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What a pass has tried so far, by {@link UserStep#key}, and the preconditions that it has lost.
 */
public record Progress(Set<Object> done, Set<Object> failed, Set<Precondition> lost) {
  public static final Progress NONE = new Progress(Set.of(), Set.of(), Set.of());

  public Progress succeeding(UserStep step) {
    return new Progress(plus(done, step.key()), failed, lost);
  }

  public Progress failing(UserStep step) {
    return new Progress(done, plus(failed, step.key()), lost);
  }

  public Progress losing(Precondition precondition) {
    return new Progress(done, failed, plus(lost, precondition));
  }

  public boolean hasDone(UserStep step) {
    return done.contains(step.key());
  }

  boolean hasTriedToJoin() {
    return Stream.concat(done.stream(), failed.stream())
        .anyMatch(key -> key instanceof List<?> parts && parts.contains(RoomStep.Kind.JOIN));
  }

  private static <T> Set<T> plus(Set<T> set, T member) {
    Set<T> more = new HashSet<>(set);
    more.add(member);
    return more;
  }
}
