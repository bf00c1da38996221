package dev.matrixops.plan;

import static java.util.Objects.requireNonNullElse;

import dev.matrixops.account.PlainText;
import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixHomeserver;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The values that a homeserver's approve-deactivations or approve-removals annotation has had,
 * oldest first. Only a value that is new counts, so that a revert or a GitOps sync that brings back
 * an old one approves nothing.
 */
public record Approvals(List<String> values) {
  private static final int REMEMBERED = 32;
  private static final int LONGEST_VALUE = 128;

  /** Those in the status, and the present one. */
  public static Approvals of(MatrixHomeserver homeserver) {
    return of(homeserver, Contract.APPROVE_DEACTIVATIONS, homeserver.status().approvals());
  }

  /** The same for removals. */
  public static Approvals ofRemovals(MatrixHomeserver homeserver) {
    return of(homeserver, Contract.APPROVE_REMOVALS, homeserver.status().removalApprovals());
  }

  private static Approvals of(
      MatrixHomeserver homeserver, String annotation, @Nullable List<String> stored) {
    List<String> values = new ArrayList<>(requireNonNullElse(stored, List.of()));
    String present = PlainText.shorten(Contract.annotation(homeserver, annotation), LONGEST_VALUE);
    if (!present.isEmpty() && !values.contains(present)) {
      values.add(present);
    }
    return new Approvals(
        List.copyOf(values.subList(Math.max(0, values.size() - REMEMBERED), values.size())));
  }

  /** The empty string if there has been none. */
  public String latest() {
    return values.isEmpty() ? "" : values.get(values.size() - 1);
  }

  /**
   * Whether one is known to have come after this. A MatrixHomeserver that was re-created knows
   * none.
   */
  public boolean anySince(String earlier) {
    return !latest().equals(earlier) && (earlier.isEmpty() || values.contains(earlier));
  }
}
