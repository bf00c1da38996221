package dev.matrixops.plan.directory;

import static dev.matrixops.plan.directory.PersonKeys.idOf;
import static dev.matrixops.plan.directory.PersonKeys.nameOf;
import static java.util.Objects.requireNonNullElse;

import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Pairs the entries of a directory with its MatrixUsers, and says which entries get none. */
final class Matching {
  /**
   * One of the directory's MatrixUsers.
   *
   * @param entry empty if the person is gone
   * @param displaced whether somebody has written another one for the account, which wins
   */
  record Known(MatrixUser user, Optional<Listed> entry, boolean displaced) {}

  /** A MatrixUser that stands aside from the start, and keeps a person's account in mind. */
  record Heir(String userId, String id) {}

  final Map<Name, Heir> heirs = new TreeMap<>();
  final List<Known> known = new ArrayList<>();
  final Map<Name, Listed> joiners = new TreeMap<>();
  final SortedSet<String> skipped = new TreeSet<>();

  private final DirectoryGoal goal;
  private final People people;
  private final Map<String, List<MatrixUser>> byLocalpart;
  private final Set<Name> names = new HashSet<>();
  private final Map<String, Integer> addresses = new HashMap<>();

  /** {@code users} are all MatrixUsers there are. */
  Matching(DirectoryGoal goal, People people, List<MatrixUser> users) {
    this.goal = goal;
    this.people = people;
    users.forEach(user -> names.add(Name.of(user)));
    byLocalpart =
        users.stream()
            .filter(user -> user.homeserver().equals(goal.directory().homeserver()))
            .filter(user -> goal.writes(user) || !user.status().reports(Reason.FORBIDDEN))
            .collect(Collectors.groupingBy(user -> nameOf(user.spec().userId())));
    people.entries().stream()
        .filter(entry -> !entry.disabled())
        .flatMap(Matching::addressesOf)
        .forEach(address -> addresses.merge(address, 1, Integer::sum));
    Map<String, List<Listed>> byId =
        people.entries().stream().collect(Collectors.groupingBy(Listed::id));
    Map<String, List<Listed>> byName =
        people.entries().stream().collect(Collectors.groupingBy(entry -> nameOf(entry.userId())));
    List<MatrixUser> own = users.stream().filter(goal::writes).toList();
    Set<String> ids =
        own.stream()
            .map(PersonKeys::idOf)
            .filter(id -> !id.isEmpty())
            .collect(Collectors.toCollection(HashSet::new));
    Set<String> places = new HashSet<>();
    for (MatrixUser user : own) {
      String id = idOf(user);
      List<Listed> entries = id.isEmpty() ? List.of() : byId.getOrDefault(id, List.of());
      if (entries.isEmpty()) {
        // An entry whose ID cannot be read may be this person, who is then not gone.
        entries =
            byName.getOrDefault(nameOf(user.spec().userId()), List.of()).stream()
                .filter(entry -> id.isEmpty() ? !ids.contains(entry.id()) : entry.id().isEmpty())
                .toList();
      }
      entries.forEach(entry -> places.add(entry.place()));
      if (!entries.isEmpty() || !id.isEmpty()) {
        pair(user, entries);
      }
    }
    Map<String, MatrixUser> written = writtenById();
    for (Listed entry : people.entries()) {
      if (places.contains(entry.place())) {
        continue;
      }
      MatrixUser former = written.get(entry.id());
      if (former != null && !nameOf(former.spec().userId()).equals(nameOf(entry.userId()))) {
        skip(entry, declaredBy(former));
        inherit(former, entry.id());
      } else {
        admit(
            entry,
            byId.getOrDefault(entry.id(), List.of()).size()
                    + byName.getOrDefault(nameOf(entry.userId()), List.of()).stream()
                        .filter(other -> !ids.contains(other.id()))
                        .count()
                > 2);
      }
    }
    // An import's IDs say who has left only if they come from this same directory.
    if (written.keySet().stream().anyMatch(byId::containsKey)) {
      written.forEach(
          (id, user) -> {
            boolean nameAtRisk =
                Boolean.TRUE.equals(user.spec().offboarded())
                    || byName.containsKey(nameOf(user.spec().userId()));
            if (id.equals(idOf(user)) && !byId.containsKey(id) && nameAtRisk) {
              inherit(user, id);
            }
          });
    }
  }

  /** Where no entry has an address, they may not be readable, or not be wanted. */
  boolean seesAddresses() {
    return !addresses.isEmpty();
  }

  /** The MatrixUsers that somebody wrote, by the ID that an import or a link gives them. */
  private Map<String, MatrixUser> writtenById() {
    String provider = requireNonNullElse(goal.directory().spec().authProvider(), "").strip();
    Map<String, MatrixUser> byId = new HashMap<>();
    byLocalpart.values().stream()
        .flatMap(List::stream)
        .filter(this::wins)
        .sorted(Comparator.comparing(Name::of))
        .forEach(
            user -> {
              byId.putIfAbsent(idOf(user), user);
              Stream.ofNullable(user.spec().externalIds())
                  .flatMap(List::stream)
                  .filter(link -> link.authProvider().strip().equals(provider))
                  .forEach(link -> byId.putIfAbsent(link.externalId().strip(), user));
            });
    byId.remove("");
    return byId;
  }

  /** A tenant's resource does not, as it could otherwise end an offboarding. */
  private boolean wins(MatrixUser user) {
    return Contract.directoryOf(user).isEmpty()
        && Name.of(user).namespace().equals(Name.of(goal.directory()).namespace());
  }

  /** Once that manifest is gone, nothing else would tell whose account it is. */
  private void inherit(MatrixUser former, String id) {
    String userId = former.spec().userId();
    if (declaring(userId).noneMatch(goal::writes) && names.add(nameFor(userId))) {
      heirs.put(nameFor(userId), new Heir(userId, id));
    }
  }

  private Name nameFor(String userId) {
    return new Name(
        Name.of(goal.directory()).namespace(),
        people.naming().apply(goal.name() + "-" + UserId.localpartOf(userId)));
  }

  private void pair(MatrixUser user, List<Listed> entries) {
    Optional<MatrixUser> winner = declaring(user.spec().userId()).filter(this::wins).findFirst();
    Optional<Listed> entry =
        entries.stream()
            .min(Comparator.comparing(Listed::disabled).thenComparing(Listed::place))
            .map(
                found ->
                    entries.size() > 1
                        ? found.skippedFor("shares its ID or its name with another entry")
                        : found)
            .map(
                found ->
                    checked(
                        found,
                        requireNonNullElse(
                                user.spec().threepids(), List.<MatrixUserSpec.Threepid>of())
                            .stream()
                            .map(MatrixUserSpec.Threepid::address)
                            .collect(Collectors.toSet())));
    entry.ifPresent(
        found ->
            winner.map(Matching::declaredBy).or(found::problem).ifPresent(why -> skip(found, why)));
    if (!user.isMarkedForDeletion()) {
      known.add(new Known(user, entry, winner.isPresent()));
    }
  }

  private void admit(Listed entry, boolean hasTwin) {
    Name name = nameFor(entry.userId());
    Optional<String> obstacle =
        checked(entry, Set.of())
            .problem()
            .or(
                () ->
                    declaring(entry.userId())
                        .min(Comparator.comparing(goal::writes).thenComparing(Name::of))
                        .map(
                            other ->
                                goal.writes(other)
                                    ? goal.account(entry.userId())
                                        + " is another person's account, who had that name before;"
                                        + " give this one another name, or if it is the same"
                                        + " person, set the annotation "
                                        + Contract.DIRECTORY_ID
                                        + " of the MatrixUser "
                                        + Name.of(other).name()
                                        + " to "
                                        + entry.id()
                                    : declaredBy(other)));
    if (obstacle.isPresent()) {
      skip(entry, obstacle.get());
    } else if (hasTwin) {
      skip(entry, "shares its ID or its name with another entry");
    } else if (goal.protects(entry.userId())) {
      skip(entry, goal.account(entry.userId()) + " is protected, or is the operator's own account");
    } else if (!names.add(name)) {
      skip(entry, "the MatrixUser " + name + " exists for another account; rename that resource");
    } else {
      joiners.put(name, entry);
    }
  }

  /** An address that two entries have stays with the one that had it first. */
  private Listed checked(Listed entry, Set<String> held) {
    if (entry.id().isEmpty()) {
      return entry.skippedFor("has no ID");
    }
    boolean shared =
        !entry.disabled()
            && addressesOf(entry)
                .anyMatch(
                    address -> addresses.getOrDefault(address, 0) > 1 && !held.contains(address));
    return shared ? entry.skippedFor("shares an email address with another entry") : entry;
  }

  private Stream<MatrixUser> declaring(String userId) {
    return byLocalpart.getOrDefault(nameOf(userId), List.of()).stream();
  }

  private void skip(Listed entry, String why) {
    skipped.add(entry.place() + ": " + why);
  }

  private static String declaredBy(MatrixUser other) {
    return "is declared by the MatrixUser " + Name.of(other) + ", which wins";
  }

  private static Stream<String> addressesOf(Listed entry) {
    return entry.fields().get(Field.THREEPIDS.toString()) instanceof List<?> all
        ? all.stream().map(each -> String.valueOf(((Map<?, ?>) each).get("address")))
        : Stream.empty();
  }
}
