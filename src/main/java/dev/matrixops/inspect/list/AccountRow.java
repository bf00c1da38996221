package dev.matrixops.inspect.list;

import dev.matrixops.account.UserId;
import dev.matrixops.plan.user.AccountState;
import java.time.Instant;
import java.util.Optional;

/**
 * One account, as the list command shows it.
 *
 * @param admin empty where that cannot be known
 * @param resource the namespace and name of the MatrixUser that manages it, or nothing
 */
public record AccountRow(
    UserId id,
    AccountState state,
    Optional<Boolean> admin,
    String type,
    Optional<Instant> lastSeen,
    String resource) {}
