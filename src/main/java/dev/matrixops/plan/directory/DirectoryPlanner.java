package dev.matrixops.plan.directory;

import static java.util.Objects.requireNonNullElse;

import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.pass.RemovalLimit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import okio.ByteString;

/** Says which MatrixUsers a directory creates, changes and offboards. */
public final class DirectoryPlanner {
  /** A MatrixUser that reports one of these writes nothing to its account. */
  private static final Set<Reason> INACTION =
      Set.of(Reason.ADOPTION_REQUIRED, Reason.CONFLICT, Reason.DRIFTED, Reason.PAUSED);

  private final DirectoryGoal goal;
  private final Matching matching;
  private final Set<String> adminGroups;

  /** While one of these is missing, not being in it says nothing. */
  private final Set<String> missingAdminGroups;

  private DirectoryPlanner(DirectoryGoal goal, People people, List<MatrixUser> users) {
    this.goal = goal;
    this.matching = new Matching(goal, people, users);
    this.adminGroups =
        Set.copyOf(requireNonNullElse(goal.directory().spec().adminGroups(), List.of()));
    this.missingAdminGroups = new TreeSet<>(adminGroups);
    people.groups().ifPresent(missingAdminGroups::removeAll);
  }

  /** {@code users} are all MatrixUsers there are, whoever wrote them. */
  public static DirectoryPlan plan(DirectoryGoal goal, People people, List<MatrixUser> users) {
    return new DirectoryPlanner(goal, people, users).plan(people);
  }

  private DirectoryPlan plan(People people) {
    List<Matching.Known> active =
        matching.known.stream()
            .filter(known -> !known.displaced() && !isOffboarded(known.user()))
            .toList();
    SortedSet<String> gone =
        active.stream()
            .filter(known -> known.entry().isEmpty())
            .map(known -> goal.account(known.user().spec().userId()).toString())
            .collect(Collectors.toCollection(TreeSet::new));
    SortedSet<String> doubted = doubtedGroups(people, active);
    DirectoryPlan.Writes complete = writes(Set.of(), Set.of());
    boolean absence = !gone.isEmpty() || !doubted.isEmpty();
    return new DirectoryPlan(
        absence ? writes(gone, doubted) : complete,
        complete,
        absence ? Optional.of(batch(gone, doubted, active.size())) : Optional.empty(),
        List.copyOf(matching.skipped),
        missingAdminGroups.stream()
            .findFirst()
            .map(
                group ->
                    new Refusal(
                        Reason.INVALID_SPEC,
                        "The directory has no group "
                            + group
                            + ", so nobody stops being an admin. Correct spec.adminGroups, which"
                            + " takes a cn or a path such as eng/leads, in its own case. Or let"
                            + " that group be read.")),
        lingering(complete));
  }

  /** Speaks of the leavers whose MatrixUser is as it should be, and does not act. */
  private Optional<Refusal> lingering(DirectoryPlan.Writes writes) {
    Set<Name> changing = writes.all().stream().map(UserWrite::name).collect(Collectors.toSet());
    List<MatrixUser> users =
        matching.known.stream()
            .map(Matching.Known::user)
            .filter(
                user -> isOffboarded(user) && user.answered() && !changing.contains(Name.of(user)))
            .filter(user -> INACTION.stream().anyMatch(user.status()::reports))
            .toList();
    return users.stream()
        .min(Comparator.comparing(Name::of))
        .map(
            first ->
                new Refusal(
                    Reason.DRIFTED,
                    "%d of its leavers may still have access, such as %s. The MatrixUser %s reports %s, and says what to do; spec.template gives it adopt and mode."
                        .formatted(
                            users.size(),
                            goal.account(first.spec().userId()),
                            Name.of(first),
                            first.status().ready().orElseThrow().reason())));
  }

  /**
   * The groups that are empty or missing now, if most people were in one. That is how a wrong
   * filter looks, or a lost right to read members.
   */
  private static SortedSet<String> doubtedGroups(People people, List<Matching.Known> active) {
    Set<String> inUse = new HashSet<>();
    people.entries().forEach(entry -> inUse.addAll(entry.groups()));
    List<List<String>> held =
        active.stream()
            .filter(known -> known.entry().isPresent())
            .map(known -> groupsOf(known.user()))
            .filter(groups -> !groups.isEmpty())
            .toList();
    long losers = held.stream().filter(groups -> !inUse.containsAll(groups)).count();
    return isMost(losers, held.size())
        ? held.stream()
            .flatMap(List::stream)
            .filter(group -> !inUse.contains(group))
            .collect(Collectors.toCollection(TreeSet::new))
        : new TreeSet<>();
  }

  private static RemovalLimit.Batch batch(
      SortedSet<String> gone, SortedSet<String> doubted, int active) {
    List<String> parts = new ArrayList<>();
    Optional<String> doubt = Optional.empty();
    if (!gone.isEmpty()) {
      parts.add(
          "offboarding "
              + gone.size()
              + (gone.size() == 1 ? " person who is" : " people who are")
              + " no longer listed");
    }
    if (!doubted.isEmpty()) {
      parts.add("emptying " + doubted.size() + (doubted.size() == 1 ? " group" : " groups"));
      doubt =
          Optional.of(
              "most people would lose one at once; check what is read of the groups, and the rights"
                  + " to read their members");
    }
    if (isMost(gone.size(), active)) {
      doubt =
          Optional.of(
              "they are most of the "
                  + active
                  + "; check the base, the filter and the rights to read");
    }
    String what = String.join(" and ", parts);
    return new RemovalLimit.Batch(
        gone,
        ByteString.encodeUtf8(gone + " " + doubted).sha256().hex().substring(0, 16),
        Character.toUpperCase(what.charAt(0)) + what.substring(1),
        doubt);
  }

  /** The accounts in {@code spared} stay as they are, and nobody leaves a group in {@code kept}. */
  private DirectoryPlan.Writes writes(Set<String> spared, Set<String> kept) {
    Stream<Draft> drafts =
        Stream.concat(
            matching.known.stream()
                .filter(known -> !known.displaced())
                .map(known -> draft(known, spared, kept)),
            matching.joiners.entrySet().stream()
                .map(joiner -> draft(joiner.getKey(), joiner.getValue())));
    List<UserWrite> writes = new ArrayList<>();
    Map<Boolean, Long> counts = new HashMap<>();
    drafts.forEach(
        draft -> {
          draft.write().ifPresent(writes::add);
          counts.merge(draft.isOffboarded(), 1L, Long::sum);
        });
    matching.known.stream()
        .filter(Matching.Known::displaced)
        .forEach(
            known -> new Draft(goal, known.user()).standAside().write().ifPresent(writes::add));
    matching.heirs.forEach(
        (name, user) ->
            new Draft(goal, name, user.userId(), Optional.empty())
                .standAside()
                .identify(user.id())
                .write()
                .ifPresent(writes::add));
    // A directory may hold thousands who left long ago, and who must not delay today's leaver.
    writes.sort(
        Comparator.comparing((UserWrite write) -> write.before().isEmpty())
            .thenComparing(UserWrite::effect)
            .thenComparing(UserWrite::name));
    return new DirectoryPlan.Writes(
        writes, counts.getOrDefault(false, 0L), counts.getOrDefault(true, 0L));
  }

  private Draft draft(Name name, Listed joiner) {
    Draft draft = new Draft(goal, name, joiner.userId(), Optional.empty());
    if (joiner.disabled()) {
      return draft.identify(joiner.id()).offboard();
    }
    draft.describe(joiner);
    if (!missingAdminGroups.isEmpty() && Collections.disjoint(joiner.groups(), adminGroups)) {
      // The account may exist, as an admin's.
      draft.set(Draft.ADMIN, null);
    }
    return draft;
  }

  private Draft draft(Matching.Known known, Set<String> spared, Set<String> kept) {
    MatrixUser user = known.user();
    Draft draft = new Draft(goal, user);
    if (known.entry().isEmpty()) {
      return spared.contains(goal.account(user.spec().userId()).toString())
          ? draft
          : draft.offboard();
    }
    Listed entry = known.entry().get();
    if (entry.disabled()) {
      return (entry.problem().isEmpty() ? draft.identify(entry.id()) : draft).offboard();
    }
    Set<String> groups = new TreeSet<>(entry.groups());
    groupsOf(user).stream().filter(kept::contains).forEach(groups::add);
    if (entry.problem().isEmpty()) {
      draft.describe(entry);
      if (matching.seesAddresses()) {
        draft.dropUnlistedAddresses();
      }
    } else {
      // An entry that is skipped gives nothing, and still takes away.
      groups.retainAll(groupsOf(user));
      draft.callOffDeactivation();
    }
    draft.set(Draft.GROUPS, groups);
    if (goal.directory().spec().adminGroups() != null) {
      boolean member = !Collections.disjoint(groups, adminGroups);
      if (!member && !missingAdminGroups.isEmpty()) {
        draft.set(Draft.ADMIN, user.spec().admin());
      } else if (!member || entry.problem().isEmpty()) {
        draft.set(Draft.ADMIN, member);
      }
    }
    return draft;
  }

  private static boolean isMost(long some, long all) {
    return some > 1 && 2 * some > all;
  }

  private static boolean isOffboarded(MatrixUser user) {
    return Boolean.TRUE.equals(user.spec().offboarded());
  }

  private static List<String> groupsOf(MatrixUser user) {
    return requireNonNullElse(user.spec().groups(), List.of());
  }
}
