package dev.matrixops.cluster;

import dev.matrixops.api.Contract;
import dev.matrixops.api.Name;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.informers.ResourceEventHandler;
import io.fabric8.kubernetes.client.informers.SharedIndexInformer;
import io.fabric8.kubernetes.client.informers.cache.BasicItemStore;
import io.fabric8.kubernetes.client.informers.cache.Cache;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Tells when a Secret with the watch label changes. It keeps their names, never their data. */
public final class SecretWatch implements AutoCloseable {
  private static final long PAGE = 500;

  private final List<SharedIndexInformer<Secret>> informers;

  /** {@code namespaces} is empty for all. */
  public SecretWatch(KubernetesClient client, Set<String> namespaces) {
    var secrets = Clients.patient(client).resources(Secret.class);
    informers =
        (namespaces.isEmpty()
                ? Stream.of(secrets.inAnyNamespace().withLabel(Contract.WATCH_LABEL, "true"))
                : namespaces.stream()
                    .map(
                        namespace ->
                            secrets.inNamespace(namespace).withLabel(Contract.WATCH_LABEL, "true")))
            .map(
                labelled ->
                    labelled.withLimit(PAGE).runnableInformer(0).itemStore(new WithoutData()))
            .toList();
  }

  /** Returns once the Secrets are listed. */
  public void start(Consumer<Name> changed, Consumer<Throwable> died) {
    for (SharedIndexInformer<Secret> informer : informers) {
      informer.addEventHandler(new Handler(changed));
      var unused =
          informer
              .stopped()
              .whenComplete((nothing, error) -> Optional.ofNullable(error).ifPresent(died));
      informer.run();
    }
  }

  /** The Secrets that are being deleted and wait for the operator. */
  public List<Secret> awaitingRevocation() {
    return informers.stream()
        .flatMap(informer -> informer.getStore().list().stream())
        .filter(
            secret ->
                secret.isMarkedForDeletion() && secret.hasFinalizer(Contract.REVOKE_FINALIZER))
        .toList();
  }

  @Override
  public void close() {
    informers.forEach(SharedIndexInformer::stop);
  }

  private record Handler(Consumer<Name> changed) implements ResourceEventHandler<Secret> {
    @Override
    public void onAdd(Secret secret) {
      // Only the operator writes a ledger, so all but its deletion is an echo.
      if (!secret.hasFinalizer(Contract.REVOKE_FINALIZER) || secret.isMarkedForDeletion()) {
        changed.accept(Name.of(secret));
      }
    }

    @Override
    public void onUpdate(Secret before, Secret after) {
      onAdd(after);
    }

    @Override
    public void onDelete(Secret secret, boolean finalStateUnknown) {
      changed.accept(Name.of(secret));
    }
  }

  private static final class WithoutData extends BasicItemStore<Secret> {
    WithoutData() {
      super(Cache::metaNamespaceKeyFunc);
    }

    @Override
    public Secret put(String key, Secret secret) {
      secret.setData(Map.of());
      // The last-applied annotation holds the data a second time.
      secret
          .getMetadata()
          .setAnnotations(Map.of(Contract.OWNER, Contract.annotation(secret, Contract.OWNER)));
      secret.getMetadata().setLabels(Map.of());
      secret.getMetadata().setOwnerReferences(List.of());
      return super.put(key, secret);
    }
  }
}
