package dev.matrixops.importer;

import static dev.matrixops.plan.directory.PersonKeys.idOf;
import static dev.matrixops.plan.directory.PersonKeys.nameOf;
import static java.util.Objects.requireNonNull;

import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.export.Envelope;
import dev.matrixops.manifest.Manifest;
import dev.matrixops.manifest.ManifestReader;
import dev.matrixops.manifest.ManifestYaml;
import dev.matrixops.manifest.Schemas;
import dev.matrixops.manifest.TextFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Brings the files of an earlier import up to date with a list. Writes nothing. */
public final class Update {
  public static final int MOST_LEAVERS = 20;

  private static final int NAMES_SHOWN = 10;

  /**
   * One person of the list.
   *
   * @param place the row or the line
   * @param id empty if the list has none
   * @param undecided whether the cell that says if the person is enabled is blank
   */
  public record Wanted(
      String place, String id, String userId, Map<String, Object> fields, boolean undecided) {}

  /** The new text of each file that changes, and what to tell about that. */
  public record Result(SortedMap<Path, String> files, List<String> warnings, String summary) {}

  private final Path folder;
  private final Envelope envelope;
  private final boolean withGroups;
  private final Set<String> media = new HashSet<>();
  private final List<Manifest<MatrixUser>> manifests;
  private final Map<Path, ManifestText> edited = new HashMap<>();
  private final SortedMap<Path, String> files = new TreeMap<>();
  private final List<String> warnings = new ArrayList<>();
  private final List<String> returners = new ArrayList<>();
  private int offboarded;

  /** Throws {@link InvalidManifestsException} unless the folder's manifests are valid. */
  public Update(Path folder, Envelope envelope, boolean withGroups) {
    this.folder = folder;
    this.envelope = envelope;
    this.withGroups = withGroups;
    this.manifests =
        new ManifestReader(new Schemas(), envelope.namespace().orElse("default"))
            .readAny(folder)
            .finish()
            .users();
  }

  /**
   * Throws {@link UnreadableListException} if too many are no longer listed.
   *
   * @param mostLeavers absent for the default, which also refuses to lose most of a short list
   */
  public Result to(List<Wanted> people, Optional<Integer> mostLeavers) {
    checkIds(people);
    people.forEach(person -> media.addAll(ManifestEdits.mediaOf(person)));
    Map<String, Wanted> byId = new HashMap<>();
    Map<String, Wanted> byName = new HashMap<>();
    Set<String> known =
        manifests.stream().map(manifest -> idOf(manifest.resource())).collect(Collectors.toSet());
    for (Wanted person : people) {
      if (!person.id().isEmpty() && known.contains(person.id())) {
        byId.put(person.id(), person);
      } else {
        byName.put(nameOf(person.userId()), person);
      }
    }
    boolean updatedBefore =
        manifests.stream().anyMatch(manifest -> ManifestEdits.isMarked(manifest.resource()));
    Set<String> taken = new HashSet<>();
    List<Manifest<MatrixUser>> gone = new ArrayList<>();
    for (Manifest<MatrixUser> manifest : manifests) {
      MatrixUser user = manifest.resource();
      Optional<Wanted> namesake = Optional.ofNullable(byName.get(nameOf(user.spec().userId())));
      Optional<Wanted> person =
          Optional.ofNullable(byId.get(idOf(user)))
              .or(
                  () ->
                      namesake.filter(
                          found -> objection(manifest, found, updatedBefore).isEmpty()));
      taken.add(nameOf(user.spec().userId()));
      namesake
          .filter(found -> !person.equals(namesake))
          .ifPresent(
              other ->
                  warnings.add(
                      other.place()
                          + ": left out: "
                          + objection(manifest, other, updatedBefore)
                              .orElse(anotherPersons(manifest))));
      if (person.isPresent()) {
        follow(manifest, person.get());
      } else if (isPerson(user, updatedBefore)) {
        gone.add(manifest);
      }
    }
    checkLeavers(
        gone,
        mostLeavers.orElse(Math.max(1, Math.min(MOST_LEAVERS, manifests.size() - gone.size()))));
    gone.forEach(manifest -> apply(manifest, new ManifestEdits(manifest.resource()).offboard()));
    byName.values().stream()
        .filter(person -> !taken.contains(nameOf(person.userId())))
        .forEach(this::add);
    if (!returners.isEmpty()) {
      warnings.add("listed as enabled, and so no longer offboarded: " + firstOf(returners));
    }
    String summary =
        "Added %d and changed %d files, and offboarded %d."
            .formatted(files.size(), edited.size(), offboarded);
    edited.forEach((file, text) -> files.put(file, text.text()));
    return new Result(files, warnings, summary);
  }

  /** The warning for a manifest that an import would give another user ID than it has. */
  public static Optional<String> otherUserId(Manifest<MatrixUser> manifest, String userId) {
    String stored = manifest.resource().spec().userId();
    if (stored.equals(userId) || !nameOf(stored).equals(nameOf(userId))) {
      return Optional.empty();
    }
    return Optional.of(
        manifest.place().file()
            + " has the userId "
            + stored
            + ", which cannot change to "
            + userId
            + "; "
            + UserId.parse(stored)
                .map(id -> "add --server-name " + id.serverName())
                .orElse("leave out --server-name"));
  }

  /** Why its name alone does not make this manifest that person's. */
  private static Optional<String> objection(
      Manifest<MatrixUser> manifest, Wanted namesake, boolean updatedBefore) {
    MatrixUser user = manifest.resource();
    if (!namesake.id().isEmpty() && !idOf(user).isEmpty()) {
      return Optional.of(anotherPersons(manifest));
    }
    boolean listedAsBot =
        !updatedBefore && namesake.fields().containsKey(Field.USER_TYPE.toString());
    if (!isPerson(user, updatedBefore) && !listedAsBot) {
      return Optional.of(
          "is declared by hand in %s, which wins; to let the list manage that file, give it the annotation %s: userId"
              .formatted(manifest.place().file(), Contract.IMPORTED_FIELDS));
    }
    boolean left = ManifestEdits.isMarked(user) && Boolean.TRUE.equals(user.spec().offboarded());
    return left && !namesake.id().equals(idOf(user))
        ? Optional.of(
            "has the name of the leaver in %s, and only one of the two has an ID; if they are the same person, make the annotation %s there match the list"
                .formatted(manifest.place().file(), Contract.DIRECTORY_ID))
        : Optional.empty();
  }

  private static String anotherPersons(Manifest<MatrixUser> manifest) {
    return "has the name of another person's account, in " + manifest.place().file();
  }

  private void follow(Manifest<MatrixUser> manifest, Wanted person) {
    MatrixUser user = manifest.resource();
    otherUserId(manifest, person.userId()).ifPresent(warnings::add);
    boolean restricted =
        person.fields().containsKey(Field.OFFBOARDED.toString())
            || person.fields().containsKey(Field.LOCKED.toString());
    if (!ManifestEdits.isMarked(user) && Boolean.TRUE.equals(user.spec().locked())) {
      warnings.add(
          manifest.place().file()
              + " keeps locked: true"
              + (restricted
                  ? ", also if the person comes back"
                  : ", although the person is enabled")
              + "; change it to false to unlock the account");
    }
    apply(manifest, new ManifestEdits(user).follow(person, withGroups, media));
  }

  private void apply(Manifest<MatrixUser> manifest, ManifestEdits revision) {
    offboarded += revision.offboards() ? 1 : 0;
    if (revision.bringsBack()) {
      returners.add(manifest.resource().spec().userId());
    }
    revision.edits.forEach(
        (path, value) ->
            edited
                .computeIfAbsent(
                    Path.of(manifest.place().file()), file -> new ManifestText(TextFile.read(file)))
                .set(manifest.resource().spec().userId(), path, value));
  }

  private void add(Wanted person) {
    Map<String, Object> resource = envelope.around("MatrixUser", person.userId(), person.fields());
    Map<Object, Object> metadata =
        new LinkedHashMap<>((Map<?, ?>) requireNonNull(resource.get("metadata")));
    metadata.put("annotations", ManifestEdits.marks(person));
    resource.put("metadata", metadata);
    Path file = folder.resolve(Envelope.nameOf(person.userId()) + ".yaml");
    if (Files.exists(file)) {
      throw new UnreadableListException(
          person.place() + " needs the file " + file + ", which holds something else; rename that");
    }
    files.put(file, ManifestYaml.document(resource, List.of()));
  }

  /** An export that lacks the IDs may well lack who is disabled too. */
  private void checkIds(List<Wanted> people) {
    if (people.stream().anyMatch(person -> !person.id().isEmpty())) {
      return;
    }
    String remedy = "; export them (ldapsearch needs '*' +), or add --column directoryId=NAME";
    if (manifests.stream().anyMatch(manifest -> !idOf(manifest.resource()).isEmpty())) {
      throw new UnreadableListException("has no IDs, although the files have" + remedy);
    }
    warnings.add("the list has no IDs, so a rename counts as a leaver and a joiner" + remedy);
  }

  private void checkLeavers(List<Manifest<MatrixUser>> gone, int most) {
    List<String> leavers =
        gone.stream()
            .map(manifest -> manifest.resource().spec())
            .filter(spec -> !Boolean.TRUE.equals(spec.offboarded()))
            .map(MatrixUserSpec::userId)
            .toList();
    String names = firstOf(leavers);
    if (leavers.size() > most) {
      throw new UnreadableListException(
          "no longer lists %d people (%s), and at most %d may go; check that the list is complete, and then raise --max-leavers"
              .formatted(leavers.size(), names, most));
    }
    if (!leavers.isEmpty()) {
      warnings.add("no longer listed, and so offboarded: " + names);
    }
  }

  /** Before the first update nothing marks the import's files, but a bot's is none of them. */
  private static boolean isPerson(MatrixUser user, boolean updatedBefore) {
    return ManifestEdits.isMarked(user)
        || (!updatedBefore && user.spec().accessToken() == null && user.spec().userType() == null);
  }

  private static String firstOf(List<String> names) {
    return names.stream().limit(NAMES_SHOWN).collect(Collectors.joining(", "))
        + (names.size() > NAMES_SHOWN ? " and " + (names.size() - NAMES_SHOWN) + " more" : "");
  }
}
