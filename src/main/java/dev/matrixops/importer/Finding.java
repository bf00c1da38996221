package dev.matrixops.importer;

/**
 * Something to tell about a row. It quotes no cell: where cells have slipped, any may be a
 * password.
 *
 * @param header empty when it is about the whole row
 */
record Finding(Kind kind, int row, String header, String message) {
  enum Kind {
    ERROR,
    WARNING
  }

  static Finding error(int row, String message) {
    return new Finding(Kind.ERROR, row, "", message);
  }

  static Finding leftOut(int row, String why) {
    return new Finding(Kind.WARNING, row, "", "left out: " + why);
  }
}
