package dev.matrixops.room;

import java.util.List;

/**
 * A room to create.
 *
 * @param mark says for good which resource it was made for
 * @param owners full user IDs
 */
public record NewRoom(
    String alias, boolean space, String mark, List<String> owners, List<StateEvent> state) {}
