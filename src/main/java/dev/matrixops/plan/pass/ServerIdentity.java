package dev.matrixops.plan.pass;

import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixHomeserverStatus;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Which Synapse a MatrixHomeserver leads to. One server can have many URLs, and two servers can
 * have one name.
 *
 * @param url in its canonical spelling
 * @param operators the accounts that the operator's access through this MatrixHomeserver rests on
 */
public record ServerIdentity(
    String url, Optional<String> name, Optional<String> fingerprint, Set<UserId> operators) {

  /** As the last handshake left it in the status. */
  public static ServerIdentity of(String url, MatrixHomeserverStatus status) {
    Stream<String> owner =
        Stream.ofNullable(status.formerAdmin())
            .filter(MatrixHomeserverStatus.FormerAdmin::ownsToken)
            .map(MatrixHomeserverStatus.FormerAdmin::userId);
    return new ServerIdentity(
        url,
        Optional.ofNullable(status.serverName()),
        Optional.ofNullable(status.serverFingerprint()),
        Stream.concat(Stream.ofNullable(status.adminUserId()), owner)
            .flatMap(id -> UserId.parse(id).stream())
            .collect(Collectors.toUnmodifiableSet()));
  }

  public boolean isSurely(ServerIdentity other) {
    return url.equals(other.url)
        || (hasNameOf(other) && fingerprint.isPresent() && fingerprint.equals(other.fingerprint));
  }

  /** Servers of one name count as one server until their fingerprints tell them apart. */
  public boolean mayBe(ServerIdentity other) {
    return isSurely(other)
        || (hasNameOf(other) && (fingerprint.isEmpty() || other.fingerprint.isEmpty()));
  }

  private boolean hasNameOf(ServerIdentity other) {
    return name.isPresent() && name.equals(other.name);
  }
}
