package dev.matrixops.importer;

import dev.matrixops.account.Field;
import dev.matrixops.bulk.Bulk;
import dev.matrixops.export.Envelope;
import dev.matrixops.manifest.ManifestYaml;
import dev.matrixops.manifest.Problem;
import dev.matrixops.manifest.Schemas;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.ListIterator;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Turns a list into manifests, or into all that is wrong with it. Writes nothing. */
public final class Import {
  /** The columns that a field of the spec may come from. */
  private static final Map<String, List<Column>> SOURCES =
      Map.of(
          "userId",
          List.of(Column.USER_ID),
          "displayName",
          List.of(Column.DISPLAY_NAME, Column.FIRST_NAME, Column.LAST_NAME),
          "avatarUrl",
          List.of(Column.AVATAR_URL),
          "userType",
          List.of(Column.USER_TYPE),
          "threepids",
          List.of(Column.THREEPIDS, Column.EMAIL, Column.PHONE),
          "externalIds",
          List.of(Column.EXTERNAL_ID),
          "erased",
          List.of(Column.ERASED),
          "rooms",
          List.of(Column.ROOMS),
          "groups",
          List.of(Column.GROUPS));

  /** The manifest of one person, and the name of its resource. */
  public record Document(String name, String userId, String yaml) {}

  /**
   * What a list came to.
   *
   * @param documents in the order of the localparts; none if there is an error
   * @param people the same for an update, and otherwise empty
   */
  public record Result(
      Format format,
      List<Document> documents,
      List<String> errors,
      List<String> warnings,
      List<Update.Wanted> people) {}

  private record Outcome(
      int row, List<Finding> findings, Optional<Person> person, Optional<Document> document) {}

  private final Request request;
  private final Envelope envelope;
  private final Map<String, Object> policy;
  private final Schemas schemas = new Schemas();

  /** Every spec starts with the fields of {@code policy}. */
  public Import(Request request, Envelope envelope, Map<String, Object> policy) {
    this.request = request;
    this.envelope = envelope;
    this.policy = policy;
  }

  /** Throws {@link UnreadableListException} if there are no rows to speak of. */
  public Result run(ListText text, Bulk bulk) throws IOException {
    Sheet sheet = Sheet.read(text, request);
    Layout layout = sheet.layout();
    Findings findings = new Findings(layout.format());
    sheet.findings().forEach(findings::add);
    Collisions collisions = new Collisions(layout, findings);
    SortedMap<String, Document> documents = new TreeMap<>();
    List<Update.Wanted> people = new ArrayList<>();
    SortedSet<String> emptyAdminGroups = new TreeSet<>(request.adminGroups().orElse(Set.of()));
    ListIterator<Row> converted = sheet.rows().listIterator();
    bulk.forEach(
        "people",
        sheet.rows(),
        row -> convert(row, layout),
        outcome -> {
          // The manifest takes the place of its row in memory.
          converted.set(new Row(converted.next().number(), Map.of()));
          outcome.findings().forEach(findings::add);
          outcome
              .person()
              .ifPresent(
                  person -> {
                    collisions.check(outcome.row(), person);
                    emptyAdminGroups.removeAll(person.groups());
                    if (request.update()) {
                      people.add(wanted(person, findings.place(outcome.row()), layout));
                    }
                    outcome.document().ifPresent(made -> documents.put(person.localpart(), made));
                  });
        });
    List<String> errors = findings.errors();
    if (errors.isEmpty() && documents.isEmpty()) {
      // A job that prunes would otherwise take a failed download for everybody's leaving.
      // Keycloak's console exports a realm with its service accounts alone.
      errors =
          List.of(
              "lists nobody"
                  + (layout.format() == Format.KEYCLOAK ? "; " + JsonList.EXPORT_A_REALM : ""));
    }
    if (errors.isEmpty() && request.update() && lacksStatus(layout) && !request.choosesStatus()) {
      errors =
          List.of(
              "has no column that says who is disabled, so an update would bring them back; export"
                  + " that column, or add --column enabled= if the list has only people who are"
                  + " enabled");
    }
    if (errors.isEmpty()) {
      errors =
          emptyAdminGroups.stream()
              .map(group -> "has nobody in the group " + group + "; check --admin-group")
              .toList();
    }
    return new Result(
        layout.format(),
        errors.isEmpty() ? List.copyOf(documents.values()) : List.of(),
        errors,
        Stream.concat(notes(text, sheet).stream(), findings.warnings().stream()).toList(),
        people);
  }

  private Outcome convert(Row row, Layout layout) {
    Cells cells = new Cells(layout, row);
    Optional<Person> person = new PersonReader(cells, layout, request).read();
    Optional<Document> document = person.map(found -> document(found, row, cells));
    return new Outcome(row.number(), cells.findings(), person, document);
  }

  private Document document(Person person, Row row, Cells cells) {
    Map<String, Object> fields = new LinkedHashMap<>(policy);
    fields.putAll(person.spec(request));
    Map<String, Object> resource = envelope.around("MatrixUser", person.userId(), fields);
    for (Problem problem : schemas.problems(resource)) {
      String field = problem.field().replaceFirst("^spec\\.(\\w+).*", "$1");
      // A name that was refused has its error already.
      if (!person.userId().isEmpty() || !field.equals(Field.USER_ID.toString())) {
        cells.error(
            SOURCES.getOrDefault(field, List.of()).stream()
                .filter(row.cells()::containsKey)
                .findFirst()
                .orElse(Column.USER_ID),
            problem.field() + " " + problem.message());
      }
    }
    return new Document(
        Envelope.nameOf(person.userId()),
        person.userId(),
        ManifestYaml.document(resource, List.of()));
  }

  private Update.Wanted wanted(Person person, String place, Layout layout) {
    Map<String, Object> fields = new LinkedHashMap<>(policy);
    fields.putAll(person.spec(request));
    if (!layout.format().isFromMatrix() && fields.remove(Field.LOCKED.toString()) != null) {
      fields.put(Field.OFFBOARDED.toString(), true);
    }
    return new Update.Wanted(place, person.id(), person.userId(), fields, person.undecided());
  }

  private List<String> notes(ListText text, Sheet sheet) {
    Layout layout = sheet.layout();
    List<String> notes = new ArrayList<>(sheet.notes());
    if (text.isGuessed()) {
      notes.add("is not Unicode, and was read as Windows-1252; check the names with accents");
    }
    String unused = layout.unused(any -> true);
    if (!unused.isEmpty()) {
      notes.add("columns left out: " + unused);
    }
    if (layout.format() == Format.KEYCLOAK && request.authProvider().isEmpty()) {
      notes.add("add --auth-provider to link each account to its Keycloak user");
    }
    String statuses = layout.unused(layout.headers()::isStatus);
    if (!statuses.isEmpty() && !request.choosesStatus()) {
      notes.add(
          "these columns may say who is disabled, but lock nobody: "
              + statuses
              + "; add --column enabled=HEADER or --column locked=HEADER");
    } else if (lacksStatus(layout)) {
      notes.add("no column says who is disabled, so nobody is locked");
    }
    return notes;
  }

  private static boolean lacksStatus(Layout layout) {
    return layout.format().saysWhoIsDisabled()
        && !layout.has(Column.ENABLED)
        && !layout.has(Column.LOCKED);
  }
}
