package dev.matrixops.importer;

/**
 * Adds up what a list will take in memory, and refuses it before any manifest is made. Java does
 * not fail when its heap is nearly full, but collects garbage without end.
 */
final class Memory {
  // These are estimates in bytes. A row's share includes its manifest and its findings.
  static final int PER_ROW = 700;
  static final int PER_CELL = 80;
  static final int PER_CHARACTER = 3;
  static final int PER_BYTE_OF_YAML = 20;
  private static final int PROGRAM = 16 << 20;

  private long left = Runtime.getRuntime().maxMemory() - PROGRAM;

  void reserve(long bytes) {
    left -= bytes;
    if (left < 0) {
      throw new UnreadableListException(
          "is too large for Java's memory; give it more with -Xmx, about 2 MiB for each 1,000"
              + " people, or split the list");
    }
  }

  Row keep(Row row) {
    row.cells().values().forEach(cell -> reserve(PER_CELL + (long) PER_CHARACTER * cell.length()));
    return row;
  }
}
