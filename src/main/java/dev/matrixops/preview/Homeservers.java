package dev.matrixops.preview;

import dev.matrixops.api.AccountResource;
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

/** The MatrixHomeservers that resources may name, and which of them lead to the Synapse at hand. */
final class Homeservers {
  private final Map<Name, MatrixHomeserver> known = new HashMap<>();
  private final Set<Name> elsewhere = new HashSet<>();
  private final boolean complete;

  private Homeservers(boolean complete) {
    this.complete = complete;
  }

  /** Those of the files replace those of the cluster. */
  static Homeservers in(Inventory cluster, Overlay<MatrixHomeserver> overlay) {
    Homeservers all = new Homeservers(true);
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
    List<String> urls = manifests.stream().map(Homeservers::url).distinct().toList();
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
    Homeservers all = new Homeservers(false);
    manifests.forEach(
        manifest -> all.add(manifest.resource(), urls.size() == 1 || url(manifest).equals(url)));
    return all;
  }

  /** Without a cluster, one that the files lack is taken to have defaults and trust everybody. */
  Optional<MatrixHomeserver> of(AccountResource resource) {
    return Optional.ofNullable(known.get(resource.homeserver()))
        .or(() -> complete ? Optional.empty() : Optional.of(assumed(resource)));
  }

  boolean isKnown(AccountResource resource) {
    return known.containsKey(resource.homeserver());
  }

  boolean isHere(AccountResource resource) {
    return isKnown(resource) && !isElsewhere(resource);
  }

  boolean isElsewhere(AccountResource resource) {
    return elsewhere.contains(resource.homeserver());
  }

  private void add(MatrixHomeserver homeserver, boolean here) {
    known.put(Name.of(homeserver), homeserver);
    if (!here) {
      elsewhere.add(Name.of(homeserver));
    }
  }

  private static MatrixHomeserver assumed(AccountResource resource) {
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
            null));
    return homeserver;
  }

  private static String url(Manifest<MatrixHomeserver> manifest) {
    return Endpoint.canonical(manifest.resource().spec().url());
  }
}
