package dev.matrixops.plan.pass;

import dev.matrixops.api.AccountResource;
import dev.matrixops.api.ManagedResource;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixResource;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.plan.Refusal;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What is declared around a resource: in the cluster for the operator, and in the files as well for
 * a plan.
 */
public interface ClusterView {

  /** What the last handshake found. */
  enum Health {
    /** There has been none for the present spec. */
    UNKNOWN,
    CONNECTED,
    NOT_READY,
    /** A request without the admin's token would fail too. */
    DOWN
  }

  Optional<MatrixHomeserver> homeserverOf(ManagedResource resource);

  Stream<MatrixHomeserver> homeservers();

  Health health(MatrixHomeserver homeserver);

  ServerIdentity identity(MatrixHomeserver homeserver);

  /**
   * The labels of the resource's namespace. Empty means that the tenant rules cannot be applied.
   */
  Optional<Map<String, String>> labels(ManagedResource resource, MatrixHomeserver homeserver);

  /** The resources of both kinds that name this localpart, on any homeserver. */
  Stream<AccountResource> naming(String localpart);

  default Stream<MatrixRoom> rooms() {
    return Stream.empty();
  }

  /** The MatrixUsers that name this group, in any namespace. */
  default Stream<MatrixUser> inGroup(String group) {
    return Stream.empty();
  }

  default boolean isWatched(String namespace) {
    return true;
  }

  /** Present for a resource that could be read only in part. */
  default Optional<Refusal> unreadable(MatrixResource resource) {
    return Optional.empty();
  }
}
