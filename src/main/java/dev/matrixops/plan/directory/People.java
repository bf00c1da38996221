package dev.matrixops.plan.directory;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * All that a directory lists.
 *
 * @param groups all names, also of groups without members; absent if groups are not read
 * @param naming gives a valid name for a resource, from any text
 */
public record People(
    List<Listed> entries, Optional<Set<String>> groups, UnaryOperator<String> naming) {}
