package dev.matrixops.manifest;

/** A line of a file. Line 0 stands for the whole file. */
public record Place(String file, int line) {
  @Override
  public String toString() {
    return line == 0 ? file : file + ":" + line;
  }
}
