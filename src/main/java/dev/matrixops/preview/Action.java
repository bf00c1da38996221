package dev.matrixops.preview;

import dev.matrixops.api.Reason;
import dev.matrixops.plan.Refusal;
import java.util.Locale;

/** What would become of one resource. */
enum Action {
  CREATE('+', "to create"),
  CHANGE('~', "to change"),
  ADOPT('~', "to adopt"),
  /** The resource is missing from the files. */
  DELETE('-', "to delete"),
  /** The resource only observes, and would report differences. */
  DRIFT('?', "drifted"),
  REFUSE('!', "refused"),
  /** The resource is paused, or belongs to another homeserver. */
  SKIP('#', "skipped"),
  NONE(' ', "unchanged");

  private final char sign;
  private final String counted;

  Action(char sign, String counted) {
    this.sign = sign;
    this.counted = counted;
  }

  static Action of(Refusal refusal) {
    return refusal.reason() == Reason.DRIFTED ? DRIFT : REFUSE;
  }

  char sign() {
    return sign;
  }

  String counted(long count) {
    return count + " " + counted;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
