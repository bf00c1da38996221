package dev.matrixops.preview;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.AccountResource;
import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixDirectory;
import dev.matrixops.api.MatrixDirectorySpec;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.importer.DirectoryPeople;
import dev.matrixops.manifest.Manifest;
import dev.matrixops.manifest.Manifests;
import dev.matrixops.manifest.Place;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.RefusedException;
import dev.matrixops.plan.directory.DirectoryGoal;
import dev.matrixops.plan.directory.DirectoryPlan;
import dev.matrixops.plan.directory.DirectoryPlanner;
import dev.matrixops.plan.directory.People;
import dev.matrixops.plan.directory.SpecJson;
import dev.matrixops.plan.directory.UserWrite;
import dev.matrixops.plan.pass.Gate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Reads the directories among the files. The MatrixUsers that they would write then count as if the
 * files had them.
 */
final class DirectoryPreview {
  final List<Entry> entries = new ArrayList<>();
  private final List<Manifest<MatrixUser>> written = new ArrayList<>();

  private final DirectorySources sources;
  private final PlannedCluster cluster;
  private final List<MatrixUser> users;
  private final Removals removals;
  private final Instant now;

  private record Title(MatrixDirectory resource, Optional<Place> place) implements Heading {
    @Override
    public String target() {
      return "the people of " + Name.of(resource).name();
    }
  }

  /** A directory stands aside only for a MatrixUser of its own namespace. */
  private record Holding(String namespace, Name homeserver, String localpart) {
    static Holding of(AccountResource resource) {
      return new Holding(
          Name.of(resource).namespace(),
          resource.homeserver(),
          UserId.localpartOf(resource.spec().userId()));
    }
  }

  /** {@code users} are all that there would be, before any directory has written one. */
  DirectoryPreview(
      DirectorySources sources,
      PlannedCluster cluster,
      List<MatrixUser> users,
      Removals removals,
      Instant now) {
    this.sources = sources;
    this.cluster = cluster;
    this.users = new ArrayList<>(users);
    this.removals = removals;
    this.now = now;
    Overlay<MatrixDirectory> overlay = Overlay.of(sources.declared(), sources.stored());
    Duplicates.requireNone(overlay.problems());
    overlay.declared().forEach(manifest -> entries.add(entry(manifest)));
  }

  /** Finds the MatrixUsers that a directory would let stand aside for those of the files. */
  static Predicate<AccountResource> displacedBy(Manifests files) {
    Set<Holding> declared =
        files.users().stream()
            .map(manifest -> Holding.of(manifest.resource()))
            .collect(Collectors.toSet());
    return stored ->
        !Contract.directoryOf(stored).isEmpty() && declared.contains(Holding.of(stored));
  }

  /** The files, with the MatrixUsers that the directories would write. */
  Manifests addTo(Manifests files) {
    return new Manifests(
        Stream.concat(files.users().stream(), written.stream()).toList(),
        files.ratelimits(),
        files.homeservers(),
        files.namespaceLabels(),
        files.warnings(),
        files.rooms());
  }

  private Entry entry(Manifest<MatrixDirectory> manifest) {
    MatrixDirectory directory = manifest.resource();
    Heading title = new Title(directory, Optional.of(manifest.place()));
    if (cluster.known().isElsewhere(directory.homeserver())) {
      return Entry.noted(
          title, Action.SKIP, "MatrixHomeserver " + directory.homeserver() + " is another server.");
    }
    Optional<MatrixDirectorySpec> stored =
        sources.stored().stream()
            .filter(old -> Name.of(old).equals(Name.of(directory)))
            .map(MatrixDirectory::spec)
            .findFirst();
    try {
      DirectoryGoal goal = DirectoryGoal.of(directory, new Gate(cluster), now);
      People people =
          DirectoryPeople.of(sources.reader().apply(directory.spec(), stored), directory.spec());
      return entry(title, manifest, goal, DirectoryPlanner.plan(goal, people, users));
    } catch (RefusedException e) {
      // A pull request about something else need not be able to reach the directory.
      return stored.equals(Optional.of(directory.spec())) && e.refusal().reason() != Reason.PAUSED
          ? Entry.noted(
              title, Action.SKIP, "It is unchanged, and was not read. " + e.refusal().message())
          : PlannedCluster.entry(title, e.refusal());
    }
  }

  private Entry entry(
      Heading title, Manifest<MatrixDirectory> manifest, DirectoryGoal goal, DirectoryPlan plan) {
    List<String> notes = new ArrayList<>();
    Optional<Refusal> held =
        goal.observes()
            ? Optional.empty()
            : plan.absence()
                .flatMap(
                    batch ->
                        removals.hold(
                            batch,
                            goal.directory().status().removalHold(),
                            goal.homeserver(),
                            now));
    List<UserWrite> writes = (held.isPresent() ? plan.stated() : plan.complete()).all();
    if (goal.observes() && !writes.isEmpty()) {
      notes.add("With mode: Enforce it would " + UserWrite.tally(writes) + ":");
      writes.forEach(write -> notes.add(write.summary()));
    }
    held.ifPresent(any -> plan.held().forEach(write -> notes.add("held: " + write.summary())));
    plan.lingering().map(Refusal::message).ifPresent(notes::add);
    plan.skipped().forEach(line -> notes.add("skipped: " + line));
    if (goal.observes()) {
      return new Entry(
          title,
          writes.isEmpty() ? Action.NONE : Action.DRIFT,
          List.of(),
          List.of(),
          plan.refusal(),
          notes);
    }
    for (UserWrite write : writes) {
      MatrixUser user = result(write);
      written.add(manifest.deriving(user));
      if (write.before().isEmpty()) {
        users.add(user);
      }
    }
    List<Change> changes =
        writes.stream().map(write -> Change.to(Field.MEMBERS, write.summary())).toList();
    Optional<Refusal> refusal = held.or(plan::refusal);
    Action action = refusal.isPresent() ? Action.REFUSE : Action.NONE;
    return new Entry(
        title, changes.isEmpty() ? action : Action.CHANGE, changes, List.of(), refusal, notes);
  }

  /** The MatrixUser as the API server would store it. */
  private static MatrixUser result(UserWrite write) {
    ObjectNode spec =
        write.before().map(old -> SpecJson.fields(old.spec())).orElseGet(SpecJson::empty);
    spec.setAll(write.patch().withObject("/spec"));
    MatrixUser user = new MatrixUser();
    user.setSpec(SpecJson.toSpec(spec));
    user.getMetadata().setNamespace(write.name().namespace());
    user.getMetadata().setName(write.name().name());
    return user;
  }
}
