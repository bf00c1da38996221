package dev.matrixops.importer;

import com.unboundid.ldap.sdk.Entry;
import com.unboundid.ldif.LDIFException;
import com.unboundid.ldif.LDIFReader;
import com.unboundid.ldif.TrailingSpaceBehavior;
import dev.matrixops.api.MatrixDirectorySpec.Attributes;
import dev.matrixops.directory.DirectoryEntry;
import dev.matrixops.directory.LdapSchema;
import dev.matrixops.directory.LdapTree;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads the people and groups of an LDIF file, as slapcat, ldapsearch and ldifde write it. */
final class LdifList {
  private static final Set<Column> ATTRIBUTES =
      EnumSet.of(
          Column.USER_ID,
          Column.DISPLAY_NAME,
          Column.EMAIL,
          Column.EXTERNAL_ID,
          Column.DIRECTORY_ID);
  private static final Set<String> PEOPLE =
      Set.of("inetorgperson", "nsperson", "posixaccount", "user");
  private static final Set<String> GROUPS =
      Set.of("groupofnames", "groupofuniquenames", "posixgroup", "group");

  /** The library would read the file that such a value names. */
  private static final Pattern VALUE_BY_URL = Pattern.compile("[^:]*:<.*");

  private static final Pattern NOT_AN_ATTRIBUTE =
      Pattern.compile("(?i)version:.*|changetype: *add *|#.*");

  private final Request request;
  private final Memory memory;
  private final LdapTree tree;
  private final List<Integer> lines = new ArrayList<>();
  private final List<Finding> findings = new ArrayList<>();
  private boolean hasGroups;

  private LdifList(Request request, Memory memory) {
    this.request = request;
    this.memory = memory;
    Map<Column, String> named = request.columns();
    if (!ATTRIBUTES.containsAll(named.keySet())) {
      throw new UnreadableListException(
          "is LDIF, for which --column can name only: "
              + ATTRIBUTES.stream().map(Column::toString).collect(Collectors.joining(", ")));
    }
    tree =
        new LdapTree(
            new LdapSchema(
                new Attributes(
                    named.getOrDefault(Column.EXTERNAL_ID, named.get(Column.DIRECTORY_ID)),
                    named.get(Column.USER_ID),
                    named.get(Column.DISPLAY_NAME),
                    named.get(Column.EMAIL))));
  }

  static Sheet read(ListText text, Request request) throws IOException {
    LdifList list = new LdifList(request, text.memory());
    try (BufferedReader reader = text.reader()) {
      List<StringBuilder> record = new ArrayList<>();
      int start = 0;
      int number = 0;
      for (String line = reader.readLine(); line != null; line = reader.readLine()) {
        number++;
        if (line.startsWith(" ") && !record.isEmpty()) {
          record.get(record.size() - 1).append(line, 1, line.length());
        } else if (line.isBlank()) {
          list.add(start, record);
          record.clear();
        } else {
          start = record.isEmpty() || line.regionMatches(true, 0, "dn:", 0, 3) ? number : start;
          record.add(new StringBuilder(line));
        }
      }
      list.add(start, record);
    }
    return list.sheet();
  }

  private void add(int line, List<StringBuilder> record) {
    List<String> values =
        record.stream()
            .map(StringBuilder::toString)
            .filter(
                NOT_AN_ATTRIBUTE.asMatchPredicate().or(VALUE_BY_URL.asMatchPredicate()).negate())
            .toList();
    if (values.isEmpty() || values.get(0).startsWith("ref:")) {
      return;
    }
    // ldapsearch ends each page with its result.
    if (values.get(0).startsWith("search:")) {
      if (values.stream().noneMatch(value -> value.startsWith("result: 0 "))) {
        findings.add(Finding.error(line, "says that the search failed, so people may be missing"));
      }
      return;
    }
    try {
      add(
          line,
          LDIFReader.decodeEntry(
              true, TrailingSpaceBehavior.STRIP, null, values.toArray(String[]::new)));
    } catch (LDIFException e) {
      // The library's message quotes the line, which may be a password.
      findings.add(Finding.error(line, "starts an entry that is not valid LDIF"));
    }
  }

  private void add(int line, Entry entry) {
    if (entry.hasAttribute("changetype") || entry.hasAttribute("dn")) {
      findings.add(
          Finding.error(
              line,
              entry.hasAttribute("dn")
                  ? "needs a blank line before it"
                  : "is a change, and no entry; export the directory itself"));
      return;
    }
    Set<String> classes =
        Stream.ofNullable(entry.getObjectClassValues())
            .flatMap(Stream::of)
            .map(name -> name.toLowerCase(Locale.ROOT))
            .collect(Collectors.toSet());
    // A search for some attributes leaves out the class.
    boolean person =
        classes.isEmpty()
            ? Stream.of(
                    "uid", "sAMAccountName", request.columns().getOrDefault(Column.USER_ID, "uid"))
                .anyMatch(entry::hasAttribute)
            : !Collections.disjoint(classes, PEOPLE) && !classes.contains("computer");
    boolean group =
        classes.isEmpty()
            ? Stream.of("member", "uniqueMember", "memberUid", "groupType")
                .anyMatch(entry::hasAttribute)
            : !Collections.disjoint(classes, GROUPS);
    if (group && request.uses(Column.GROUPS)) {
      if (entry.getAttributes().stream()
          .anyMatch(
              attribute -> attribute.getName().toLowerCase(Locale.ROOT).contains(";range="))) {
        findings.add(
            Finding.error(
                line,
                "has only a range of the group's members; export it with a tool that reads them"
                    + " all"));
      }
      hasGroups = true;
      memory.reserve(
          (long) Memory.PER_CELL
              * entry.getAttributes().stream().mapToInt(attribute -> attribute.size()).sum());
      tree.addGroup(entry);
    }
    if (person && !(group && classes.isEmpty())) {
      Limits.checkPeople(lines.size() + 1);
      memory.reserve(2L * Memory.PER_ROW);
      lines.add(line);
      tree.addPerson(entry);
    }
  }

  private Sheet sheet() {
    if (request.uses(Column.GROUPS) && !hasGroups) {
      throw new UnreadableListException("has no groups; export them together with the people");
    }
    Layout layout =
        DirectoryPeople.layout(
            Format.LDIF, Optional.ofNullable(request.columns().get(Column.USER_ID)));
    List<Row> rows = new ArrayList<>();
    for (DirectoryEntry entry : tree.snapshot(hasGroups).entries()) {
      int line = lines.get(rows.size());
      entry
          .flaw()
          .ifPresent(flaw -> findings.add(new Finding(Finding.Kind.WARNING, line, "", flaw)));
      if (entry.id().isEmpty() && request.authProvider().isPresent()) {
        findings.add(
            Finding.error(
                line,
                "has no entryUUID or objectGUID; export it too, or add --column"
                    + " externalId=ATTRIBUTE"));
      }
      rows.add(memory.keep(DirectoryPeople.row(line, entry, layout, request)));
    }
    return new Sheet(layout, rows, findings, List.of());
  }
}
