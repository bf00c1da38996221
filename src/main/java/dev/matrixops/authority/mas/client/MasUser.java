package dev.matrixops.authority.mas.client;

import dev.matrixops.account.UserId;

/**
 * An account as MAS has it.
 *
 * @param id MAS's own, which never changes
 * @param admin whether it may ask for an admin's scopes
 */
public record MasUser(
    String id, UserId userId, boolean admin, boolean locked, boolean deactivated) {}
