package dev.matrixops.preview;

import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixResource;
import dev.matrixops.api.Name;
import dev.matrixops.inventory.Inventory;
import dev.matrixops.manifest.Manifest;
import dev.matrixops.manifest.Manifests;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What a plan cannot know, and what it assumes instead. */
final class Caveats {
  private Caveats() {}

  static Set<String> of(Manifests files, Optional<Inventory> cluster, Homeservers homeservers) {
    Set<String> caveats = new LinkedHashSet<>();
    if (cluster.isEmpty()) {
      caveats.add("Without a cluster, it is not known which resource owns an account.");
      if (!files.rooms().isEmpty()) {
        caveats.add(
            "Without a cluster, a group has only the MatrixUsers of the files, and a room counts as"
                + " managed if the token's account has created it.");
      }
      if (!Stream.of(files.users(), files.ratelimits(), files.rooms())
          .flatMap(List::stream)
          .allMatch(manifest -> homeservers.isKnown(manifest.resource()))) {
        caveats.add(
            "Without the MatrixHomeserver, its tenant rules are not known, and its defaults are"
                + " assumed.");
      }
    }
    cluster.flatMap(Inventory::blindSpot).ifPresent(caveats::add);
    cluster.ifPresent(
        stored ->
            Stream.of(
                    paused(files.homeservers(), stored.homeservers()),
                    paused(files.users(), stored.users()),
                    paused(files.ratelimits(), stored.ratelimits()),
                    paused(files.rooms(), stored.rooms()))
                .forEach(caveats::addAll));
    cluster.ifPresent(
        stored -> caveats.addAll(NewTerms.of(files.users(), stored.users(), homeservers)));
    return caveats;
  }

  private static <T extends MatrixResource> List<String> paused(
      List<Manifest<T>> manifests, List<T> stored) {
    Set<Name> declared =
        manifests.stream()
            .map(manifest -> Name.of(manifest.resource()))
            .collect(Collectors.toSet());
    return stored.stream()
        .filter(resource -> Contract.isPaused(resource) && declared.contains(Name.of(resource)))
        .map(
            resource ->
                resource.getKind()
                    + " "
                    + Name.of(resource)
                    + " is paused in the cluster. Its changes wait until that is lifted.")
        .toList();
  }
}
