package dev.matrixops.importer;

/** Where reading a list stops. Each is stated in docs/import.md. */
final class Limits {
  static final int PEOPLE = 500_000;
  static final int MEBIBYTES = 256;
  static final int COLUMNS = 1_000;
  static final int LINES_ABOVE_HEADER = 100;

  /** YAML is read as a whole, and takes many times its size in memory. */
  static final int YAML_MEBIBYTES = 16;

  /** For a row of CSV, a value of JSON and a line of YAML, which the parsers hold as a whole. */
  static final int CHARACTERS = 1_000_000;

  private Limits() {}

  static void checkPeople(int count) {
    if (count > PEOPLE) {
      throw new UnreadableListException("has more than " + PEOPLE + " people; split it");
    }
  }

  static void checkColumns(int count) {
    if (count > COLUMNS) {
      throw new UnreadableListException("has more than " + COLUMNS + " columns; remove some");
    }
  }

  static void checkSize(long bytes, int mebibytes) {
    if (bytes > (long) mebibytes << 20) {
      throw new UnreadableListException("is larger than " + mebibytes + " MiB; split it");
    }
  }
}
