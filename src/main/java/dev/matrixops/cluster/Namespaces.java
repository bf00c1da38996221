package dev.matrixops.cluster;

import io.fabric8.kubernetes.api.model.Namespace;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.informers.ResourceEventHandler;
import io.fabric8.kubernetes.client.informers.SharedIndexInformer;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Knows each namespace's labels, on which tenant grants rest. */
public final class Namespaces implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Namespaces.class);

  private final KubernetesClient client;
  private final Set<String> confinedTo;
  private final Map<String, State> known = new ConcurrentHashMap<>();
  private final SharedIndexInformer<Namespace> informer;
  private volatile Consumer<String> changed = namespace -> {};

  private record State(Map<String, String> labels, boolean terminating) {}

  /** {@code confinedTo} is empty for all. */
  public Namespaces(KubernetesClient client, Set<String> confinedTo) {
    this.client = client;
    this.confinedTo = confinedTo;
    this.informer = Clients.patient(client).resources(Namespace.class).runnableInformer(0);
  }

  /** Returns once the labels are known. */
  public void start(Consumer<String> onChange, Consumer<Throwable> died) {
    if (confinedTo.isEmpty()) {
      informer.addEventHandler(new Handler());
      var unused =
          informer
              .stopped()
              .whenComplete((nothing, error) -> Optional.ofNullable(error).ifPresent(died));
      informer
          .run()
          .getStore()
          .list()
          .forEach(
              namespace -> known.putIfAbsent(namespace.getMetadata().getName(), state(namespace)));
    }
    confinedTo.forEach(name -> fetch(name).ifPresent(this::learn));
    changed = onChange;
  }

  /** Call this often. A Role can grant a get on its own namespace, but no watch. */
  public void poll() {
    try {
      confinedTo.forEach(name -> fetch(name).ifPresent(this::learn));
    } catch (KubernetesClientException e) {
      LOG.debug("Could not read the watched namespaces: HTTP {}", e.getCode());
    }
  }

  /** Empty only for a namespace that does not exist. */
  public Map<String, String> labels(String name) {
    State state = known.get(name);
    // A namespace and its first resource are often made together, and the two watches race.
    return state != null
        ? state.labels()
        : fetch(name).map(namespace -> state(namespace).labels()).orElse(Map.of());
  }

  /** Asks the API server. */
  public boolean isGoing(String name) {
    return fetch(name).map(Namespace::isMarkedForDeletion).orElse(true);
  }

  public boolean isWatched(String name) {
    return confinedTo.isEmpty() || confinedTo.contains(name);
  }

  @Override
  public void close() {
    informer.stop();
  }

  private Optional<Namespace> fetch(String name) {
    return Optional.ofNullable(client.resources(Namespace.class).withName(name).get());
  }

  private void learn(Namespace namespace) {
    State now = state(namespace);
    State before = known.put(namespace.getMetadata().getName(), now);
    if (before != null && !before.equals(now)) {
      changed.accept(namespace.getMetadata().getName());
    }
  }

  private static State state(Namespace namespace) {
    return new State(
        Map.copyOf(namespace.getMetadata().getLabels()), namespace.isMarkedForDeletion());
  }

  private final class Handler implements ResourceEventHandler<Namespace> {
    @Override
    public void onAdd(Namespace namespace) {
      learn(namespace);
    }

    @Override
    public void onUpdate(Namespace before, Namespace after) {
      learn(after);
    }

    @Override
    public void onDelete(Namespace namespace, boolean finalStateUnknown) {
      known.remove(namespace.getMetadata().getName());
    }
  }
}
