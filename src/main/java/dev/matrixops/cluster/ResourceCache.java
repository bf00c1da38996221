package dev.matrixops.cluster;

import static java.util.Objects.requireNonNull;

import dev.matrixops.api.MatrixResource;
import dev.matrixops.api.Name;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.javaoperatorsdk.operator.processing.event.ResourceID;
import io.javaoperatorsdk.operator.processing.event.source.IndexerResourceCache;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The watched resources of one kind. It never shows one from before the operator's own last write.
 */
public final class ResourceCache<R extends MatrixResource> {
  private final Map<String, Function<R, List<String>>> indexes;
  private final Map<Name, R> written = new ConcurrentHashMap<>();
  private volatile @Nullable IndexerResourceCache<R> watched;

  public ResourceCache(Map<String, Function<R, List<String>>> indexes) {
    this.indexes = indexes;
  }

  /** Connects the SDK's informer, before that starts. */
  public void attach(IndexerResourceCache<R> informer) {
    informer.addIndexers(indexes);
    watched = informer;
  }

  public Optional<R> get(Name name) {
    return informer().get(new ResourceID(name.name(), name.namespace())).map(this::latest);
  }

  public Stream<R> all() {
    return informer().list().map(this::latest);
  }

  public Stream<R> find(String index, String value) {
    return informer().byIndex(index, value).stream().map(this::latest);
  }

  /** Lets go of our copy once the watch has caught up with it. */
  public void seen(R resource) {
    written.computeIfPresent(
        Name.of(resource), (name, own) -> version(own) > version(resource) ? own : null);
  }

  public void deleted(R resource) {
    written.computeIfPresent(
        Name.of(resource),
        (name, own) ->
            own.getMetadata().getUid().equals(resource.getMetadata().getUid()) ? null : own);
  }

  void wrote(R resource) {
    Name name = Name.of(resource);
    written.merge(
        name, resource, (earlier, later) -> version(earlier) > version(later) ? earlier : later);
    // The watch may have been quicker than the reply.
    informer()
        .get(new ResourceID(name.name(), name.namespace()))
        .ifPresentOrElse(this::seen, () -> deleted(resource));
  }

  private R latest(R watchedCopy) {
    R own = written.isEmpty() ? null : written.get(Name.of(watchedCopy));
    return own != null && version(own) > version(watchedCopy) ? own : watchedCopy;
  }

  private IndexerResourceCache<R> informer() {
    return requireNonNull(watched, "The cache is read before its controller is registered");
  }

  /** Versions of one kind are increasing integers on every conformant API server. */
  private static long version(HasMetadata resource) {
    return Long.parseLong(resource.getMetadata().getResourceVersion());
  }
}
