package dev.matrixops.importer;

import java.io.BufferedReader;
import java.io.FilterReader;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVRecord;

/** Reads the rows of a CSV file, and refuses those whose cells may have slipped. */
final class CsvList {
  private final Layout layout;
  private final char separator;
  private final Memory memory;

  /** A row must reach these: lacking a cell, it could show a password or let a leaver in. */
  private final List<Integer> essential;

  private final List<Integer> passwords;
  private final List<Row> rows = new ArrayList<>();
  private final List<Finding> findings = new ArrayList<>();
  private int people;

  private CsvList(Layout layout, char separator, Memory memory) {
    this.memory = memory;
    this.layout = layout;
    this.separator = separator;
    this.passwords = layout.headers().positions(layout.headers()::isPassword);
    this.essential =
        layout
            .headers()
            .positions(
                position ->
                    passwords.contains(position)
                        || Stream.of(Column.ENABLED, Column.LOCKED, Column.DEACTIVATED)
                            .map(layout.positions()::get)
                            .anyMatch(Integer.valueOf(position)::equals));
  }

  static Sheet read(ListText text, Request request) throws IOException {
    CsvHeader header = CsvHeader.find(text, request);
    Layout layout = Layout.of(header.format(), header.headers(), request);
    CsvList list = new CsvList(layout, header.separator(), text.memory());
    int number = 0;
    try (BufferedReader reader = text.reader()) {
      while (number < header.above()) {
        number++;
        if (!Objects.requireNonNullElse(reader.readLine(), "").matches("[\\s,;|\"]*")) {
          list.findings.add(Finding.leftOut(number, "above the header"));
        }
      }
      RowLimit limit = new RowLimit(reader);
      for (CSVRecord row : CsvHeader.dialect(header.separator()).parse(limit)) {
        limit.characters = 0;
        number++;
        if (row.getRecordNumber() > 1) {
          list.add(number, row.toList());
        }
      }
    } catch (RowTooLongException e) {
      list.findings.add(
          Finding.error(
              number + 1,
              "is longer than "
                  + Limits.CHARACTERS
                  + " characters, so the rest is not read; shorten its long cell, or close its"
                  + " quote"));
    } catch (UncheckedIOException misquoted) {
      list.findings.add(
          Finding.error(
              number + 1,
              "has a quote that does not end its cell, so the rest cannot be read; close it, and"
                  + " write a quote within quotes as \"\""));
    }
    return new Sheet(list.layout, list.rows, list.findings, List.of());
  }

  private void add(int number, List<String> cells) {
    if (cells.stream().allMatch(CsvList::isBlank)) {
      return;
    }
    Limits.checkPeople(++people);
    memory.reserve(Memory.PER_ROW);
    Headers headers = layout.headers();
    if (headers.isEchoedBy(cells, Objects.requireNonNull(layout.positions().get(Column.USER_ID)))) {
      findings.add(
          headers.isRepeatedBy(cells)
              ? Finding.leftOut(number, "the header again")
              : Finding.error(
                  number, "is a header with other columns; import each file by itself"));
      return;
    }
    Optional<Finding> slip = slip(number, cells);
    slip.ifPresentOrElse(findings::add, () -> rows.add(memory.keep(layout.row(number, cells))));
    if (slip.isEmpty() && cells.size() > headers.size()) {
      findings.add(
          new Finding(
              Finding.Kind.WARNING,
              number,
              "",
              "has more cells than the header; check that no cell holds the separator"));
    }
  }

  private Optional<Finding> slip(int number, List<String> cells) {
    int width = layout.headers().size();
    String count = "has " + cells.size() + " cells, but the header has " + width;
    if (!cells.stream().skip(width).allMatch(CsvList::isBlank)) {
      return Optional.of(
          Finding.error(number, count + "; put quotes around a cell that holds the separator"));
    }
    return essential.stream()
        .filter(position -> position >= cells.size())
        .findFirst()
        .map(position -> error(number, position, "is missing: the row " + count))
        .or(
            () ->
                slippedPassword(cells)
                    .map(
                        position ->
                            error(
                                number,
                                position,
                                "may hold a password: the row "
                                    + count
                                    + "; put quotes around a cell that holds the separator, or"
                                    + " remove the last separator")))
        .or(
            () ->
                IntStream.range(0, Math.min(width, cells.size()))
                    .filter(position -> holdsARow(cells.get(position), width))
                    .mapToObj(
                        position ->
                            error(number, position, "seems to hold the next row; close its quote"))
                    .findFirst());
  }

  /**
   * A blank cell too many may be one that a separator without quotes has pushed out. The password
   * has then moved as far to the right, where a column that is read could take it in.
   */
  private Optional<Integer> slippedPassword(List<String> cells) {
    int surplus = cells.size() - layout.headers().size();
    return passwords.stream()
        .flatMap(password -> IntStream.rangeClosed(password + 1, password + surplus).boxed())
        .filter(layout.positions()::containsValue)
        .filter(
            position ->
                !isBlank(cells.get(position)) && !Cells.isFlag(Row.trim(cells.get(position))))
        .findFirst();
  }

  /** Two stray quotes make one cell of all that lies between them. */
  private boolean holdsARow(String cell, int width) {
    return width > 2
        && (cell.indexOf('\n') >= 0 || cell.indexOf('\r') >= 0)
        && cell.chars().filter(each -> each == separator).count() >= width - 1;
  }

  private Finding error(int number, int position, String message) {
    return new Finding(Finding.Kind.ERROR, number, layout.headers().name(position), message);
  }

  /** DOS programs end a file with Ctrl-Z. */
  private static boolean isBlank(String cell) {
    return Row.trim(cell).isEmpty() || cell.equals("\u001a");
  }

  private static final class RowTooLongException extends RuntimeException {}

  /** The parser has no limit of its own, and would gather a cell until memory runs out. */
  private static final class RowLimit extends FilterReader {
    private long characters;

    RowLimit(Reader text) {
      super(text);
    }

    @Override
    public int read(char[] into, int offset, int length) throws IOException {
      if (characters > Limits.CHARACTERS) {
        throw new RowTooLongException();
      }
      int count = super.read(into, offset, length);
      characters += count;
      return count;
    }
  }
}
