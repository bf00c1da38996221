package dev.matrixops.manifest;

/** Where reading a file stops. Each is far above real use, and stated in docs/cli.md. */
final class Limits {
  static final int FILE_MEBIBYTES = 32;
  static final int NESTING = 100;

  /** How many values all the aliases of a file may stand for. */
  static final int ALIASED_VALUES = 1_000_000;

  /** The YAML scanner takes quadratic time in the length of a word. */
  static final int YAML_LINE_CHARACTERS = 2_000_000;

  private Limits() {}

  static void checkNesting(int depth, Place place) {
    if (depth > NESTING) {
      throw new Problem(place, "", "is nested more than " + NESTING + " levels deep").raise();
    }
  }
}
