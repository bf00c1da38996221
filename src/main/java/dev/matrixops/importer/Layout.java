package dev.matrixops.importer;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;

/** Which of a list's columns say what. */
record Layout(Format format, Naming naming, Headers headers, Map<Column, Integer> positions) {
  /** Throws {@link UnreadableListException} with all that keeps the request from fitting. */
  static Layout of(Format format, Headers headers, Request request) {
    Limits.checkColumns(headers.size());
    Map<Column, Integer> positions = new EnumMap<>(Column.class);
    List<String> problems = new ArrayList<>();
    for (Column column : Column.values()) {
      List<Integer> found =
          request.uses(column) ? find(column, format, headers, request) : List.of();
      if (found.size() > 1) {
        problems.add(
            "has several columns for %s (%s); rename all but one"
                .formatted(column, headers.list(found)));
      } else if (!request.uses(column) && request.names(column)) {
        problems.add(
            "has no use for --column "
                + column
                + " without "
                + (column == Column.GROUPS ? "--groups or --admin-group" : "--update"));
      } else if (found.isEmpty() && request.names(column)) {
        problems.add(
            "has no column \"%s\" for %s, only: %s"
                .formatted(
                    request.columns().get(column),
                    column,
                    headers.list(headers.positions(any -> true))));
      } else if (found.isEmpty() && column == Column.USER_ID) {
        problems.add("has no column that names the account; add --column userId=HEADER");
      } else if (found.isEmpty() && column == Column.GROUPS && request.uses(column)) {
        problems.add(
            format == Format.KEYCLOAK
                ? "does not say who is in which group; " + JsonList.EXPORT_A_REALM
                : "has no column of groups; add --column groups=HEADER");
      } else if (!found.isEmpty() && headers.isPassword(found.get(0))) {
        problems.add("has passwords in the column for " + column + "; they are never imported");
      } else if (!found.isEmpty()) {
        positions.put(column, found.get(0));
      }
    }
    List<Integer> unclear = headers.find("[accountEnabled]");
    if (format == Format.ENTRA_TEMPLATE
        && !positions.values().containsAll(unclear)
        && !request.choosesStatus()) {
      problems.add(
          "has a column \""
              + headers.list(unclear)
              + "\" of unknown sense; add --column"
              + " enabled=[accountEnabled] if true means that the person may sign in, or else"
              + " --column locked=[accountEnabled]");
    }
    if (request.authProvider().isEmpty()) {
      positions.remove(Column.EXTERNAL_ID);
      if (request.names(Column.EXTERNAL_ID)) {
        problems.add("needs --auth-provider, to say whose external IDs it has");
      }
    } else if (!positions.containsKey(Column.EXTERNAL_ID) && !request.names(Column.EXTERNAL_ID)) {
      problems.add(
          "has no ID that single sign-on is known to send; add --column externalId=HEADER, or"
              + " leave out --auth-provider");
    }
    if (!problems.isEmpty()) {
      throw new UnreadableListException(String.join("\n", problems));
    }
    return new Layout(
        format,
        request.names(Column.USER_ID) ? Naming.LOCALPART : format.naming(),
        headers,
        positions);
  }

  /** Whether these are the headers of such a list, and not of another tool's. */
  static boolean fits(Format format, Headers headers) {
    return misfit(format, headers).isEmpty();
  }

  static boolean hasMarks(Format format, Headers headers) {
    return format.marks().stream().noneMatch(mark -> headers.findAny(mark).isEmpty());
  }

  /** Why these headers do not fit a format, if they have two of its columns. */
  static Optional<String> nearMiss(Format format, Headers headers) {
    long found =
        format.headers().values().stream()
            .flatMap(header -> headers.findAny(header).stream())
            .distinct()
            .count();
    return found < 2 ? Optional.empty() : misfit(format, headers);
  }

  private static Optional<String> misfit(Format format, Headers headers) {
    return format.marks().stream()
        .filter(mark -> headers.findAny(mark).isEmpty())
        .findFirst()
        .map(mark -> " needs a column " + mark.replace("|", " or "))
        .or(
            () ->
                format.foreignHeaders().stream()
                    .filter(header -> !headers.find(header).isEmpty())
                    .findFirst()
                    .map(header -> " has no column " + header))
        .map(why -> "the format " + format + why);
  }

  static boolean namesAccounts(Format format, Headers headers) {
    return !usual(Column.USER_ID, format, headers).isEmpty();
  }

  private static List<Integer> find(
      Column column, Format format, Headers headers, Request request) {
    String named = request.columns().get(column);
    if (named == null) {
      // A name that the user chose goes before one that the list has ready.
      boolean replaced =
          column == Column.DISPLAY_NAME
              && (request.names(Column.FIRST_NAME) || request.names(Column.LAST_NAME));
      boolean dropped =
          (column == Column.FIRST_NAME || column == Column.LAST_NAME)
              && request.columns().containsKey(Column.DISPLAY_NAME);
      return replaced || dropped ? List.of() : usual(column, format, headers);
    }
    return named.isBlank() ? List.of() : headers.find(named.strip());
  }

  private static List<Integer> usual(Column column, Format format, Headers headers) {
    return Optional.ofNullable(format.headers().get(column))
        .or(() -> format.optionalHeader(column))
        .map(headers::findAny)
        .orElse(List.of());
  }

  boolean has(Column column) {
    return positions.containsKey(column);
  }

  String header(Column column) {
    Integer position = positions.get(column);
    return position == null ? "" : headers.name(position);
  }

  /** Keeps only the cells that are used, and so no password. */
  Row row(int number, List<String> cells) {
    Map<Column, String> used = new EnumMap<>(Column.class);
    positions.forEach(
        (column, position) -> {
          String cell = position < cells.size() ? Row.trim(cells.get(position)) : "";
          if (!cell.isEmpty()) {
            used.put(column, cell);
          }
        });
    return new Row(number, used);
  }

  /** The names of the columns that are not read, among those that pass the test. */
  String unused(IntPredicate test) {
    return headers.list(
        headers.positions(test.and(position -> !positions.containsValue(position))));
  }
}
