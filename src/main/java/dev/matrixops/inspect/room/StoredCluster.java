package dev.matrixops.inspect.room;

import dev.matrixops.account.UserId;
import dev.matrixops.api.AccountResource;
import dev.matrixops.api.ManagedResource;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Name;
import dev.matrixops.inventory.Inventory;
import dev.matrixops.plan.pass.ClusterView;
import dev.matrixops.plan.pass.ServerIdentity;
import dev.matrixops.synapse.Endpoint;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The cluster as a command has read it, for the rules that say who belongs in a room. */
record StoredCluster(
    Inventory stored, String serverName, Map<UserId, List<AccountResource>> accounts)
    implements ClusterView {
  static StoredCluster of(Inventory stored, String serverName) {
    return new StoredCluster(stored, serverName, stored.byAccount(serverName));
  }

  @Override
  public Optional<MatrixHomeserver> homeserverOf(ManagedResource resource) {
    return homeservers()
        .filter(homeserver -> Name.of(homeserver).equals(resource.homeserver()))
        .findFirst();
  }

  @Override
  public Stream<MatrixHomeserver> homeservers() {
    return stored.homeservers().stream();
  }

  @Override
  public Health health(MatrixHomeserver homeserver) {
    return Health.CONNECTED;
  }

  @Override
  public ServerIdentity identity(MatrixHomeserver homeserver) {
    return ServerIdentity.of(Endpoint.canonical(homeserver.spec().url()), homeserver.status());
  }

  @Override
  public Optional<Map<String, String>> labels(
      ManagedResource resource, MatrixHomeserver homeserver) {
    return Optional.of(
        stored.namespaceLabels().apply(Name.of(resource).namespace()).orElse(Map.of()));
  }

  @Override
  public Stream<AccountResource> naming(String localpart) {
    return accounts.getOrDefault(new UserId(localpart, serverName), List.of()).stream();
  }

  @Override
  public Stream<MatrixRoom> rooms() {
    return stored.rooms().stream();
  }

  @Override
  public Stream<MatrixUser> inGroup(String group) {
    return stored.users().stream()
        .filter(user -> user.spec().groups() != null && user.spec().groups().contains(group));
  }
}
