package dev.matrixops.inventory;

import dev.matrixops.account.UserId;
import dev.matrixops.api.AccountResource;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Name;
import dev.matrixops.api.UserRatelimit;
import dev.matrixops.plan.pass.ServerIdentity;
import dev.matrixops.synapse.Endpoint;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The resources in a cluster.
 *
 * @param homeserver the one that the command is about
 * @param namespaceLabels empty for a namespace that cannot be read, or does not exist yet
 * @param blindSpot says which part of the cluster could not be read
 */
public record Inventory(
    MatrixHomeserver homeserver,
    List<MatrixHomeserver> homeservers,
    List<MatrixUser> users,
    List<UserRatelimit> ratelimits,
    Function<String, Optional<Map<String, String>>> namespaceLabels,
    Optional<String> blindSpot,
    List<MatrixRoom> rooms) {
  public Inventory(
      MatrixHomeserver homeserver,
      List<MatrixHomeserver> homeservers,
      List<MatrixUser> users,
      List<UserRatelimit> ratelimits,
      Function<String, Optional<Map<String, String>>> namespaceLabels,
      Optional<String> blindSpot) {
    this(homeserver, homeservers, users, ratelimits, namespaceLabels, blindSpot, List.of());
  }

  /** Two MatrixHomeservers that lead to one Synapse count as one. */
  public boolean isSameServer(MatrixHomeserver other) {
    return identity(homeserver).isSurely(identity(other));
  }

  /** The accounts on which the operator's access to this server rests. */
  public Set<UserId> operators() {
    return homeservers.stream()
        .map(Inventory::identity)
        .filter(identity(homeserver)::mayBe)
        .flatMap(other -> other.operators().stream())
        .collect(Collectors.toUnmodifiableSet());
  }

  /** The MatrixUsers and then the UserRatelimits of this server, by the account that they name. */
  public Map<UserId, List<AccountResource>> byAccount(String serverName) {
    Set<Name> here =
        homeservers.stream().filter(this::isSameServer).map(Name::of).collect(Collectors.toSet());
    return Stream.<AccountResource>concat(users.stream(), ratelimits.stream())
        .filter(resource -> here.contains(resource.homeserver()))
        .collect(
            Collectors.groupingBy(resource -> UserId.of(resource.spec().userId(), serverName)));
  }

  private static ServerIdentity identity(MatrixHomeserver homeserver) {
    return ServerIdentity.of(Endpoint.canonical(homeserver.spec().url()), homeserver.status());
  }
}
