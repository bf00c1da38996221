package dev.matrixops.directory;

import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * One complete read of a directory.
 *
 * @param groups all names, also of groups without members; absent if groups are not read
 */
public record Snapshot(List<DirectoryEntry> entries, Optional<Set<String>> groups) {}
