package dev.matrixops.preview;

import dev.matrixops.api.ManagedResource;
import dev.matrixops.api.Name;
import dev.matrixops.manifest.Place;
import java.util.Optional;

/** What an entry of the plan is about. */
interface Heading {
  ManagedResource resource();

  /** The account's ID, or the room's alias or ID. */
  String target();

  /** Empty for a resource that the files lack. Unless it is pruned, they change it indirectly. */
  Optional<Place> place();

  default boolean pruned() {
    return place().isEmpty();
  }

  default String title() {
    return resource().getKind() + " " + Name.of(resource());
  }
}
