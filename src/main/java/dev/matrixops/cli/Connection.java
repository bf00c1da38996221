package dev.matrixops.cli;

import dev.matrixops.inventory.ClusterReader;
import dev.matrixops.inventory.Inventory;
import dev.matrixops.synapse.Server;
import dev.matrixops.synapse.Synapse;
import java.util.Optional;
import java.util.Set;

/**
 * A Synapse that has answered, and perhaps the cluster that manages it.
 *
 * @param concurrency how many requests it may have at once
 */
record Connection(
    Synapse synapse, Server server, int concurrency, Optional<ClusterReader> cluster) {
  /** See {@link ClusterReader#inventory}. */
  Optional<Inventory> inventory(Set<String> namespaces) {
    return cluster.map(reader -> reader.inventory(namespaces));
  }
}
