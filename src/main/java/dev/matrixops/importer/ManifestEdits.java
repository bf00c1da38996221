package dev.matrixops.importer;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.account.Field;
import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.plan.directory.SpecJson;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What an update changes in one manifest. Annotations remember what the list stated last time, so
 * that all else can be told to be somebody's own.
 */
final class ManifestEdits {
  private static final String GROUPS = Column.GROUPS.toString();
  private static final String THREEPIDS = Field.THREEPIDS.toString();
  private static final String MEDIUM = "medium";
  private static final String OFFBOARDED = Field.OFFBOARDED.toString();

  /** By the path of a field. An empty value removes it. */
  final Map<List<String>, Optional<Object>> edits = new LinkedHashMap<>();

  private final MatrixUser user;
  private final JsonNode spec;
  private final SortedSet<String> imported;

  ManifestEdits(MatrixUser user) {
    this.user = user;
    this.spec = SpecJson.fields(user.spec());
    this.imported = names(Contract.annotation(user, Contract.IMPORTED_FIELDS));
  }

  /** Whether an update has seen this manifest before. */
  static boolean isMarked(MatrixUser user) {
    return !Contract.annotation(user, Contract.IMPORTED_FIELDS).isEmpty();
  }

  /** The annotations of a manifest that an update writes anew. */
  static Map<String, String> marks(Update.Wanted person) {
    Map<String, String> marks = new TreeMap<>();
    marks.put(Contract.DIRECTORY_ID, person.id());
    marks.put(
        Contract.IMPORTED_FIELDS,
        join(
            Stream.concat(
                Stream.of(Field.USER_ID.toString()),
                person.fields().keySet().stream().filter(field -> !field.equals(GROUPS)))));
    marks.put(Contract.IMPORTED_GROUPS, join(groupsOf(person).stream()));
    marks.values().removeIf(String::isEmpty);
    return marks;
  }

  /**
   * For somebody who is listed.
   *
   * @param withGroups whether the list has a say about groups
   * @param media the kinds of address that anybody in the list has. It has no say about others.
   */
  ManifestEdits follow(Update.Wanted person, boolean withGroups, Set<String> media) {
    Map<String, Object> stated = new LinkedHashMap<>(person.fields());
    stated.remove(GROUPS);
    if (imported.contains(THREEPIDS)
        && !media.isEmpty()
        && media.containsAll(spec.path(THREEPIDS).findValuesAsText(MEDIUM))) {
      // Without the field the address would stay, and its next owner could reset the password.
      stated.putIfAbsent(THREEPIDS, List.of());
    }
    for (String field : List.copyOf(imported)) {
      boolean stays =
          field.equals(Field.USER_ID.toString()) || (person.undecided() && isRestriction(field));
      if (!stated.containsKey(field) && !stays) {
        imported.remove(field);
        set(field, Optional.empty());
      }
    }
    stated.forEach(this::state);
    if (withGroups) {
      followGroups(groupsOf(person));
    }
    if (!person.id().isEmpty()) {
      annotate(Contract.DIRECTORY_ID, person.id());
    }
    return marked();
  }

  /** For somebody who is no longer listed. */
  ManifestEdits offboard() {
    state(OFFBOARDED, true);
    return marked();
  }

  boolean offboards() {
    return edits.getOrDefault(List.of("spec", OFFBOARDED), Optional.empty()).isPresent();
  }

  boolean bringsBack() {
    return Optional.empty().equals(edits.get(List.of("spec", OFFBOARDED)));
  }

  private void followGroups(List<String> listed) {
    // Groups from before the first update are taken for an import's, so that a mover loses them.
    SortedSet<String> groups =
        new TreeSet<>(
            isMarked(user) ? requireNonNullElse(user.spec().groups(), List.of()) : List.of());
    groups.removeAll(names(Contract.annotation(user, Contract.IMPORTED_GROUPS)));
    groups.addAll(listed);
    if (!groups.equals(Set.copyOf(requireNonNullElse(user.spec().groups(), List.of())))) {
      set(GROUPS, groups.isEmpty() ? Optional.empty() : Optional.of(List.copyOf(groups)));
    }
    annotate(Contract.IMPORTED_GROUPS, join(listed.stream()));
  }

  private void state(String field, Object value) {
    // A restriction that somebody set by hand stays theirs, and outlasts the list's.
    if (!(Boolean.TRUE.equals(value) && spec.path(field).asBoolean() && isRestriction(field))) {
      imported.add(field);
    }
    set(field, Optional.of(value));
  }

  private void set(String field, Optional<Object> value) {
    if (!value.map(SpecJson::value).equals(Optional.ofNullable(spec.get(field)))) {
      edits.put(List.of("spec", field), value);
    }
  }

  private ManifestEdits marked() {
    imported.add(Field.USER_ID.toString());
    annotate(Contract.IMPORTED_FIELDS, join(imported.stream()));
    return this;
  }

  private void annotate(String name, String value) {
    if (!Contract.annotation(user, name).equals(value)) {
      edits.put(
          List.of("metadata", "annotations", name),
          value.isEmpty() ? Optional.empty() : Optional.of(value));
    }
  }

  static List<String> mediaOf(Update.Wanted person) {
    return SpecJson.value(person.fields().getOrDefault(THREEPIDS, List.of()))
        .findValuesAsText(MEDIUM);
  }

  private static boolean isRestriction(String field) {
    return field.equals(OFFBOARDED) || field.equals(Field.LOCKED.toString());
  }

  private static List<String> groupsOf(Update.Wanted person) {
    return person.fields().get(GROUPS) instanceof List<?> groups
        ? groups.stream().map(Object::toString).toList()
        : List.of();
  }

  private static String join(Stream<String> names) {
    return names
        .sorted()
        .map(name -> name.replace("%", "%25").replace(",", "%2C"))
        .collect(Collectors.joining(","));
  }

  private static SortedSet<String> names(String joined) {
    return Stream.of(joined.split(","))
        .filter(name -> !name.isEmpty())
        .map(name -> name.replace("%2C", ",").replace("%25", "%"))
        .collect(Collectors.toCollection(TreeSet::new));
  }
}
