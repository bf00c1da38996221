package dev.matrixops.importer;

import java.util.Map;
import java.util.Optional;

/**
 * How to read a list.
 *
 * @param format empty to tell it from the content
 * @param columns headers that replace those of the format; an empty one leaves the column out
 * @param authProvider the provider that the list's external IDs belong to
 * @param serverName completes each localpart
 */
public record Request(
    Optional<Format> format,
    Map<Column, String> columns,
    Optional<String> authProvider,
    Optional<String> serverName) {

  /** Whether the user has said which column tells who is disabled, or that none does. */
  boolean choosesStatus() {
    return columns.containsKey(Column.ENABLED) || columns.containsKey(Column.LOCKED);
  }

  boolean names(Column column) {
    return !columns.getOrDefault(column, "").isBlank();
  }
}
