package dev.matrixops.manifest;

import java.util.List;

/** Carries everything that is wrong with the input, so that one run shows it all. */
public final class InvalidManifestsException extends RuntimeException {
  private final List<Problem> problems;

  public InvalidManifestsException(List<Problem> problems) {
    super(problems.get(0).toString(), null, false, false);
    this.problems = List.copyOf(problems);
  }

  public List<Problem> problems() {
    return problems;
  }
}
