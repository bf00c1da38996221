package dev.matrixops.preview;

import dev.matrixops.plan.Refusal;
import java.util.List;
import java.util.Optional;

/**
 * What the plan says about one resource.
 *
 * @param changes what the operator would write, even beside a refusal
 * @param differences what would still differ afterwards
 */
record Entry(
    Heading subject,
    Action action,
    List<Change> changes,
    List<Change> differences,
    Optional<Refusal> refusal,
    List<String> notes) {

  static Entry refused(Heading subject, Refusal refusal) {
    return new Entry(subject, Action.REFUSE, List.of(), List.of(), Optional.of(refusal), List.of());
  }

  /** An entry that writes nothing, and says why. */
  static Entry noted(Heading subject, Action action, String note) {
    return new Entry(subject, action, List.of(), List.of(), Optional.empty(), List.of(note));
  }

  /** The deletion of a resource whose policy does nothing, or may do nothing. */
  static Entry released(Heading subject) {
    return noted(subject, Action.DELETE, "The account is left as it is.");
  }

  Entry with(List<Change> written) {
    return new Entry(subject, action, written, differences, refusal, notes);
  }

  boolean irreversible() {
    return changes.stream().anyMatch(Change::irreversible);
  }

  /** Taking up an account that already matches changes nothing in Synapse. */
  boolean differs() {
    return !changes.isEmpty()
        || action == Action.DRIFT
        || action == Action.DELETE
        || refusal.map(Action::of).equals(Optional.of(Action.DRIFT));
  }
}
