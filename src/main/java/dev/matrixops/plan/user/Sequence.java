package dev.matrixops.plan.user;

import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Collects the steps of a plan. It leaves out those that have been tried, and those whose
 * preconditions cannot hold.
 */
final class Sequence {
  private final UserFacts facts;
  private final Progress progress;
  private final Set<Precondition> lost;
  private final Map<Object, PlannedStep> steps = new LinkedHashMap<>();

  Sequence(UserFacts facts, Progress progress) {
    this.facts = facts;
    this.progress = progress;
    this.lost = new HashSet<>(progress.lost());
  }

  /** Returns whether the step is going to run. If it cannot, what it {@code gives} is lost. */
  boolean add(PlannedStep planned, Precondition... gives) {
    Object key = planned.step().key();
    if (progress.done().contains(key)) {
      return false;
    }
    if (progress.failed().contains(key) || !Collections.disjoint(planned.needs(), lost)) {
      lose(gives);
      return false;
    }
    steps.putIfAbsent(key, planned);
    return true;
  }

  boolean add(UserStep step, Set<Precondition> needs, Precondition... gives) {
    return add(new PlannedStep(step, needs, false, Optional.empty()), gives);
  }

  /** Returns whether the part is known. If not, it is read here. */
  boolean read(UserFacts.Part part, Set<Precondition> needs, Precondition... gives) {
    if (!facts.knows(part)) {
      add(new UserStep.Read(part), needs, gives);
    }
    return facts.knows(part);
  }

  void lose(Precondition... preconditions) {
    Collections.addAll(lost, preconditions);
  }

  boolean holds(Precondition precondition) {
    return !lost.contains(precondition);
  }

  boolean hasDone(UserStep step) {
    return progress.hasDone(step);
  }

  List<PlannedStep> steps() {
    return List.copyOf(steps.values());
  }

  static Set<Precondition> and(Set<Precondition> some, Precondition... more) {
    Set<Precondition> all = new HashSet<>(some);
    Collections.addAll(all, more);
    return all;
  }
}
