package dev.matrixops.queue;

/** Why a resource needs a pass, most urgent first. */
public enum Priority {
  /** Somebody has just changed it. */
  CHANGE,
  /** It was changed earlier, and still has no answer. */
  BACKLOG,
  /** The sweep saw a difference, or what it waited for has happened. */
  DRIFT,
  /** Its full check or its retry is due. */
  CHECK,
  /** The rules around it may have changed. Synapse need not be asked. */
  REVIEW
}
