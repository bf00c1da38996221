package dev.matrixops.plan.pass;

import java.time.Instant;

/**
 * Why a pass runs now, and what earlier ones left for it.
 *
 * @param checkOwed whether a check fell due while the homeserver was down, or its pass failed
 * @param appointmentDue whether the time has come that a pass asked for, as to renew a token
 */
public record Trigger(
    Cause cause, Instant now, boolean checkOwed, boolean backingOff, boolean appointmentDue) {

  /** What woke the resource. */
  public enum Cause {
    /** The resource, a Secret of its, or its account has changed. */
    CHANGE,
    /** Its full check, its retry or its appointment is due. */
    CHECK,
    /** The rules around it may have changed. */
    REVIEW
  }

  /** The first pass after somebody has applied or deleted a resource. */
  public static Trigger afterChange(Instant now) {
    return new Trigger(Cause.CHANGE, now, false, false, false);
  }
}
