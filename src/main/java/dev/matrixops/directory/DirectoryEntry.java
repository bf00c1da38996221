package dev.matrixops.directory;

import java.util.List;
import java.util.Optional;
import java.util.SortedSet;

/**
 * What a directory says about one person. A text that it lacks is empty.
 *
 * @param place how an admin finds the entry: its DN, or its user name
 * @param id stays the same when the person is renamed
 * @param groups with those that hold the person through another group
 * @param flaw why the entry cannot be trusted, whatever its values are
 */
public record DirectoryEntry(
    String place,
    String id,
    String userName,
    String displayName,
    List<String> emails,
    boolean disabled,
    SortedSet<String> groups,
    Optional<String> flaw) {}
