package dev.matrixops.plan.user;

import java.util.Optional;
import java.util.Set;

/**
 * A step in its place in a plan.
 *
 * @param irreversible whether it destroys something for good, and so is confirmed afresh first
 * @param warning a sentence about a loss that the step's own name does not suggest
 */
public record PlannedStep(
    UserStep step, Set<Precondition> needs, boolean irreversible, Optional<String> warning) {}
