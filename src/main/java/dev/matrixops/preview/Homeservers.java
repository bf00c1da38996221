package dev.matrixops.preview;

import dev.matrixops.api.ManagedResource;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixHomeserverSpec;
import dev.matrixops.api.Name;
import dev.matrixops.inventory.Inventory;
import dev.matrixops.manifest.InvalidManifestsException;
import dev.matrixops.manifest.Manifest;
import dev.matrixops.manifest.Problem;
import dev.matrixops.synapse.Endpoint;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The MatrixHomeservers that resources may name, and which of them lead to the Synapse at hand. */
final class Homeservers {
  private final Map<Name, MatrixHomeserver> known = new HashMap<>();
  private final Set<Name> elsewhere = new HashSet<>();
  private final Optional<String> clusterUrl;
  private final Set<Name> atThatUrl = new HashSet<>();

  private Homeservers(Optional<String> clusterUrl) {
    this.clusterUrl = clusterUrl;
  }

  /** Those of the files replace those of the cluster. */
  static Homeservers in(Inventory cluster, Overlay<MatrixHomeserver> overlay) {
    Homeservers all = new Homeservers(Optional.of(url(cluster.homeserver())));
    cluster.homeservers().forEach(all::noteUrl);
    Set<Name> here = new HashSet<>();
    cluster.homeservers().stream().filter(cluster::isSameServer).map(Name::of).forEach(here::add);
    overlay.undeclared().forEach(stored -> all.add(stored, cluster.isSameServer(stored)));
    overlay.declared().stream()
        .map(Manifest::resource)
        .forEach(next -> all.add(next, here.contains(Name.of(next)) || cluster.isSameServer(next)));
    return all;
  }

  /** The URL may be a port-forward, so it need not match when the files know only one server. */
  static Homeservers among(List<Manifest<MatrixHomeserver>> manifests, String url) {
    List<String> urls =
        manifests.stream().map(manifest -> url(manifest.resource())).distinct().toList();
    if (urls.size() > 1 && !urls.contains(url)) {
      throw new InvalidManifestsException(
          List.of(
              new Problem(
                  manifests.get(0).place(),
                  "spec.url",
                  "the files declare several homeservers, and none has the URL "
                      + url
                      + "; plan the files of one at a time, or use --homeserver")));
    }
    Homeservers all = new Homeservers(Optional.empty());
    manifests.forEach(
        manifest ->
            all.add(manifest.resource(), urls.size() == 1 || url(manifest.resource()).equals(url)));
    return all;
  }

  /** Without a cluster, one that the files lack is taken to have defaults and trust everybody. */
  Optional<MatrixHomeserver> of(ManagedResource resource) {
    return Optional.ofNullable(known.get(resource.homeserver()))
        .or(() -> clusterUrl.isPresent() ? Optional.empty() : Optional.of(assumed(resource)));
  }

  boolean isKnown(ManagedResource resource) {
    return known.containsKey(resource.homeserver());
  }

  /**
   * A MatrixHomeserver with another URL may be kept in other files, though its server is this one.
   */
  boolean isPrunable(ManagedResource resource) {
    return atThatUrl.contains(resource.homeserver());
  }

  boolean isElsewhere(Name homeserver) {
    return elsewhere.contains(homeserver);
  }

  Stream<MatrixHomeserver> all() {
    return known.values().stream();
  }

  private void noteUrl(MatrixHomeserver homeserver) {
    if (clusterUrl.equals(Optional.of(url(homeserver)))) {
      atThatUrl.add(Name.of(homeserver));
    }
  }

  private void add(MatrixHomeserver homeserver, boolean here) {
    noteUrl(homeserver);
    known.put(Name.of(homeserver), homeserver);
    if (!here) {
      elsewhere.add(Name.of(homeserver));
    }
  }

  private static MatrixHomeserver assumed(ManagedResource resource) {
    MatrixHomeserver homeserver = new MatrixHomeserver();
    homeserver.setMetadata(
        new ObjectMetaBuilder()
            .withNamespace(resource.homeserver().namespace())
            .withName(resource.homeserver().name())
            .build());
    homeserver.setSpec(
        new MatrixHomeserverSpec(
            "",
            new MatrixHomeserverSpec.Auth(null, null),
            null,
            null,
            null,
            null,
            null,
            null,
            null,
            List.of("*"),
            null));
    return homeserver;
  }

  private static String url(MatrixHomeserver homeserver) {
    return Endpoint.canonical(homeserver.spec().url());
  }
}
