package dev.matrixops.cli;

import dev.matrixops.account.Identity;
import dev.matrixops.authority.Backend;
import dev.matrixops.inventory.ClusterReader;
import dev.matrixops.inventory.Inventory;
import dev.matrixops.synapse.Server;
import dev.matrixops.synapse.Synapse;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * A Synapse that has answered, and perhaps the cluster that manages it.
 *
 * @param concurrency how many requests it may have at once
 */
record Servers(Backend backend, Server server, int concurrency, Optional<ClusterReader> cluster) {
  Synapse synapse() {
    return backend.synapse();
  }

  /** With MAS's ID for a provider that is named as people know it. */
  Identity resolve(Identity identity) {
    if (!(identity instanceof Identity.ExternalId link)) {
      return identity;
    }
    List<String> ids = link.providerIds(backend.providers());
    if (ids.size() > 1) {
      throw new CommandException(
          "MAS has several providers of that name. Use one of their IDs: "
              + String.join(", ", ids));
    }
    return ids.isEmpty() ? link : new Identity.ExternalId(ids.get(0), link.id());
  }

  /** See {@link ClusterReader#inventory}. */
  Optional<Inventory> inventory(Set<String> namespaces) {
    return cluster.map(reader -> reader.inventory(namespaces));
  }
}
