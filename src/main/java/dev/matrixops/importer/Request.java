package dev.matrixops.importer;

import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * How to read a list.
 *
 * @param format empty to tell it from the content
 * @param columns headers that replace those of the format; an empty one leaves the column out
 * @param authProvider the provider that the list's external IDs belong to
 * @param serverName completes each localpart
 * @param groups whether each person's groups are written
 * @param adminGroups those whose members are admins; absent if the groups have no say in that
 * @param update whether the people are to be matched with the files of an earlier import
 */
public record Request(
    Optional<Format> format,
    Map<Column, String> columns,
    Optional<String> authProvider,
    Optional<String> serverName,
    boolean groups,
    Optional<Set<String>> adminGroups,
    boolean update) {

  /** Whether anything that was asked for needs this column, where a list has it. */
  boolean uses(Column column) {
    return switch (column) {
      case GROUPS -> groups || adminGroups.isPresent();
      case DIRECTORY_ID -> update;
      default -> true;
    };
  }

  /** Whether the user has said which column tells who is disabled, or that none does. */
  boolean choosesStatus() {
    return columns.containsKey(Column.ENABLED) || columns.containsKey(Column.LOCKED);
  }

  boolean names(Column column) {
    return !columns.getOrDefault(column, "").isBlank();
  }
}
