package dev.matrixops.importer;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * A list, whatever its syntax was.
 *
 * @param rows can be replaced in place
 * @param findings about what could not be made into a row
 * @param notes about the list as a whole
 */
record Sheet(Layout layout, List<Row> rows, List<Finding> findings, List<String> notes) {
  private static final int JSON_HEAD = 1 << 12;
  private static final Pattern LDIF = Pattern.compile("(?i)^dn(:: *[a-z0-9+/]{4}|: *\\w+ ?=)");
  private static final Pattern JSON = Pattern.compile("(\\s*+//.*+)*+\\s*+(\\{|\\[\\s*+[{\\]])");

  static Sheet read(ListText text, Request request) throws IOException {
    Optional<Format.Syntax> stated = request.format().map(Format::syntax);
    return switch (stated.isPresent() ? stated.get() : syntaxOf(text)) {
      case CSV -> CsvList.read(text, request);
      case JSON -> JsonList.read(text, request);
      case YAML -> AnsibleList.read(text, request);
      case LDIF -> LdifList.read(text, request);
    };
  }

  private static Format.Syntax syntaxOf(ListText text) throws IOException {
    String head = text.head(Limits.CHARACTERS);
    if (JSON.matcher(head).region(0, Math.min(JSON_HEAD, head.length())).lookingAt()) {
      return Format.Syntax.JSON;
    }
    if (AnsibleList.isOne(head)) {
      return Format.Syntax.YAML;
    }
    if (head.lines().anyMatch(LDIF.asPredicate())) {
      return Format.Syntax.LDIF;
    }
    return Format.Syntax.CSV;
  }
}
