package dev.matrixops.importer;

import dev.matrixops.account.Field;
import dev.matrixops.account.PlainText;
import dev.matrixops.api.MatrixDirectorySpec;
import dev.matrixops.directory.DirectoryEntry;
import dev.matrixops.directory.Snapshot;
import dev.matrixops.export.Envelope;
import dev.matrixops.plan.directory.Listed;
import dev.matrixops.plan.directory.People;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Applies the rules of an import to the entries of a directory. */
public final class DirectoryPeople {
  // These are the bounds of a MatrixUser. The operator has no validator for its own CRDs.
  private static final int LONGEST_NAME = 255;
  private static final int LONGEST_DISPLAY_NAME = 256;
  private static final int MOST_GROUPS = 200;

  /** Single sign-on takes all of these for the name, and only what precedes an @ of any other. */
  private static final Set<String> LOGINS = Set.of("uid", "samaccountname");

  private DirectoryPeople() {}

  public static People of(Snapshot snapshot, MatrixDirectorySpec spec) {
    Request request =
        new Request(
            Optional.empty(),
            Map.of(),
            Optional.ofNullable(spec.authProvider()).map(String::strip),
            Optional.empty(),
            true,
            Optional.ofNullable(spec.adminGroups()).map(Set::copyOf),
            false);
    Layout layout =
        layout(
            spec.ldap() == null ? Format.KEYCLOAK : Format.LDIF,
            Optional.ofNullable(spec.ldap())
                .map(MatrixDirectorySpec.Ldap::attributes)
                .map(MatrixDirectorySpec.Attributes::userId));
    return new People(
        snapshot.entries().stream().map(entry -> listed(entry, layout, request)).toList(),
        snapshot.groups(),
        Envelope::nameOf);
  }

  /** The columns of {@link #row}, under their own names. */
  static Layout layout(Format format, Optional<String> nameAttribute) {
    List<Column> columns =
        List.of(
            Column.USER_ID,
            Column.DISPLAY_NAME,
            Column.EMAIL,
            Column.ENABLED,
            Column.GROUPS,
            Column.DIRECTORY_ID,
            Column.EXTERNAL_ID);
    return new Layout(
        format,
        LOGINS.contains(nameAttribute.orElse("uid").toLowerCase(Locale.ROOT))
            ? Naming.LOGIN
            : Naming.LOCALPART,
        new Headers(columns.stream().map(Column::toString).toList()),
        columns.stream().collect(Collectors.toMap(column -> column, columns::indexOf)));
  }

  static Row row(int number, DirectoryEntry entry, Layout layout, Request request) {
    return layout.row(
        number,
        List.of(
            entry.userName(),
            entry.displayName(),
            String.join("\n", entry.emails()),
            String.valueOf(!entry.disabled()),
            // A line break would make two groups of one, and the second could be the admins'.
            entry.groups().stream().map(PlainText::escape).collect(Collectors.joining("\n")),
            entry.id(),
            request.authProvider().isPresent() ? entry.id() : ""));
  }

  private static Listed listed(DirectoryEntry entry, Layout layout, Request request) {
    Cells cells = new Cells(layout, row(0, entry, layout, request));
    Optional<Person> person = new PersonReader(cells, layout, request).read();
    Map<String, Object> fields = person.map(found -> found.spec(request)).orElseGet(HashMap::new);
    // A directory offboards where a list only locks.
    fields.remove(Field.LOCKED.toString());
    Optional<String> problem =
        entry
            .flaw()
            .or(
                () ->
                    cells.findings().stream()
                        .filter(finding -> finding.kind() == Finding.Kind.ERROR || person.isEmpty())
                        .map(finding -> (finding.header() + " " + finding.message()).strip())
                        .findFirst())
            .or(() -> person.flatMap(DirectoryPeople::beyondBounds));
    return new Listed(
        entry.place(),
        entry.id(),
        person.map(Person::userId).orElse(""),
        fields,
        cells.groups(),
        entry.disabled(),
        problem);
  }

  private static Optional<String> beyondBounds(Person person) {
    if (person.groups().size() > MOST_GROUPS) {
      return Optional.of("is in more than " + MOST_GROUPS + " groups; read fewer of them");
    }
    boolean tooLong =
        Stream.concat(Stream.of(person.userId()), person.groups().stream())
                .anyMatch(name -> name.length() > LONGEST_NAME)
            || person.fields().getOrDefault(Field.DISPLAY_NAME, "").toString().codePoints().count()
                > LONGEST_DISPLAY_NAME;
    return tooLong
        ? Optional.of("has a name or a group of more than " + LONGEST_NAME + " characters")
        : Optional.empty();
  }
}
