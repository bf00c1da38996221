package dev.matrixops.importer;

/** The list as a whole cannot be read. The message follows its name, and quotes no cell. */
public final class UnreadableListException extends RuntimeException {
  UnreadableListException(String message) {
    super(message, null, false, false);
  }
}
