package dev.matrixops.controller.schedule;

import dev.matrixops.api.MatrixResource;
import dev.matrixops.api.Name;
import dev.matrixops.cluster.ResourceCache;
import io.fabric8.kubernetes.api.model.HasMetadata;
import java.util.Optional;
import java.util.function.Function;

/**
 * All that the operator has to know to run one kind of resource.
 *
 * @param lane the homeserver in whose lane a resource waits. Without one it waits for nothing else.
 * @param share 1 for the homeserver's common lane. A kind whose passes take long has a lane of its
 *     own beside that, with one in so many places.
 */
public record Kind<R extends MatrixResource>(
    Class<R> type,
    ResourceCache<R> cache,
    Function<R, Optional<Name>> lane,
    Loop<R> loop,
    Wakes<R> wakes,
    int share) {
  public Kind(
      Class<R> type,
      ResourceCache<R> cache,
      Function<R, Optional<Name>> lane,
      Loop<R> loop,
      Wakes<R> wakes) {
    this(type, cache, lane, loop, wakes, 1);
  }

  public String name() {
    return HasMetadata.getKind(type);
  }

  String laneName(Name homeserver) {
    return share == 1 ? homeserver.toString() : homeserver + " " + name();
  }

  Optional<Name> laneOf(MatrixResource resource) {
    return lane.apply(type.cast(resource));
  }
}
