package dev.matrixops.cli;

/** Ends a command with one line that says what is wrong and what to do. */
final class CommandException extends RuntimeException {
  CommandException(String message) {
    super(message, null, false, false);
  }
}
