package dev.matrixops.importer;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;

/**
 * The first row of a CSV file that names the columns of a known list, under any separator. So a
 * title, "sep=;", "#TYPE" and "version:v1.0" need no rule of their own.
 *
 * @param above how many lines stand above it
 */
record CsvHeader(int above, char separator, Headers headers, Format format) {
  private static final List<Character> SEPARATORS = List.of(',', ';', '\t', '|');
  private static final int HEAD = 1 << 18;

  /** How many lines a header may be wrapped over. */
  private static final int WRAPPED = 20;

  static CsvHeader find(ListText text, Request request) throws IOException {
    List<String> lines = text.head(HEAD).lines().toList();
    if (lines.stream().allMatch(String::isBlank)) {
      throw new UnreadableListException("is empty");
    }
    List<CsvHeader> candidates = new ArrayList<>();
    Set<String> misses = new LinkedHashSet<>();
    Set<Integer> withPasswords = new HashSet<>();
    for (int above = 0; above < Math.min(lines.size(), Limits.LINES_ABOVE_HEADER + 1); above++) {
      String from =
          String.join("\n", lines.subList(above, Math.min(lines.size(), above + WRAPPED)));
      if (above == 0 && lines.get(0).chars().filter(each -> each == '"').count() % 2 == 1) {
        misses.add("line 1 has a quote that is not closed");
      }
      for (char separator : SEPARATORS) {
        Headers headers = new Headers(firstRow(from, separator));
        Optional<Format> format = recognise(headers, request);
        // Below a header with a password, a cell that reads like a header is a person's.
        if (format.isPresent() && !withPasswords.contains(headers.size())) {
          candidates.add(new CsvHeader(above, separator, headers, format.get()));
        }
        if (headers.size() > 1 && !headers.positions(headers::isPassword).isEmpty()) {
          withPasswords.add(headers.size());
        }
        tables().forEach(other -> Layout.nearMiss(other, headers).ifPresent(misses::add));
      }
      // A title can read like the header of a single column, so a wider one goes before it.
      if (candidates.stream().anyMatch(found -> found.headers().size() > 1)) {
        break;
      }
    }
    return candidates.stream()
        .max(Comparator.comparingInt(found -> found.headers().size()))
        .orElseThrow(() -> new UnreadableListException(notFound(request, misses)));
  }

  static CSVFormat dialect(char separator) {
    return CSVFormat.RFC4180
        .builder()
        .setDelimiter(separator)
        .setIgnoreSurroundingSpaces(true)
        .get();
  }

  private static List<String> firstRow(String text, char separator) throws IOException {
    try (CSVParser parser = CSVParser.parse(text, dialect(separator))) {
      return parser.stream().findFirst().map(row -> row.toList()).orElse(List.of());
    } catch (UncheckedIOException misquoted) {
      return List.of();
    }
  }

  private static Optional<Format> recognise(Headers headers, Request request) {
    boolean named = request.names(Column.USER_ID);
    // Any of the named columns will do, so that a misspelt one is reported with the true ones.
    boolean hasNamed =
        request.columns().values().stream()
            .anyMatch(header -> !header.isBlank() && !headers.find(header.strip()).isEmpty());
    if (request.format().isPresent()) {
      return request.format().filter(format -> hasNamed || Layout.namesAccounts(format, headers));
    }
    return tables()
        // Any table may have an "ID" and a "Display name", and its "Deactivated" is not Matrix's.
        .filter(
            format ->
                named
                    ? format.saysWhoIsDisabled() && Layout.hasMarks(format, headers)
                    : Layout.fits(format, headers))
        .findFirst()
        .or(() -> hasNamed ? Optional.of(Format.CSV) : Optional.empty());
  }

  private static Stream<Format> tables() {
    return Stream.of(Format.values())
        .filter(format -> format.syntax() == Format.Syntax.CSV && format != Format.CSV);
  }

  /** The first row is not shown: without a header it is a person's, with their password. */
  private static String notFound(Request request, Set<String> misses) {
    if (request.names(Column.USER_ID)) {
      return "has no header row with \"" + request.columns().get(Column.USER_ID) + '"';
    }
    return request
            .format()
            .filter(format -> format != Format.CSV)
            .map(format -> "has no header row of the format " + format)
            .orElse("is no list of a known format")
        + (misses.isEmpty() ? "" : " (" + String.join("; ", misses) + ")")
        + "; add --format NAME, or name the columns, starting with --column userId=HEADER";
  }
}
