package dev.matrixops.cluster;

/** The cluster cannot be used. The message is one line that says why and what to do. */
public final class ClusterException extends RuntimeException {
  public ClusterException(String message) {
    super(message, null, false, false);
  }
}
