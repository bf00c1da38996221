package dev.matrixops.stack;

/** A server or tool could not be installed or run. The message says all that a person needs. */
public final class StackFailure extends RuntimeException {
  public StackFailure(String message) {
    super(message);
  }
}
