package dev.matrixops.controller.watch;

import dev.matrixops.cluster.Clients;
import dev.matrixops.cluster.Namespaces;
import dev.matrixops.cluster.SecretWatch;
import dev.matrixops.controller.resources.Resources;
import dev.matrixops.controller.schedule.Kind;
import dev.matrixops.controller.schedule.Scheduler;
import dev.matrixops.controller.schedule.Wakes;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.javaoperatorsdk.operator.Operator;
import io.javaoperatorsdk.operator.api.config.Cloner;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the caches current, and tells the scheduler what has changed. */
public final class Watches {
  private static final Logger LOG = LoggerFactory.getLogger(Watches.class);

  private final Scheduler scheduler;
  private final List<Triggers<?>> triggers = new ArrayList<>();
  private final Namespaces namespaces;
  private final SecretWatch secrets;
  private final Operator sdk;
  private volatile boolean died;

  /** Sends nothing yet. {@code watched} is empty for all namespaces. */
  public Watches(
      KubernetesClient client,
      Set<String> watched,
      Resources resources,
      Scheduler scheduler,
      ExecutorService workers,
      List<Kind<?>> kinds) {
    this.scheduler = scheduler;
    this.namespaces = resources.namespaces;
    this.secrets = resources.secrets;
    this.sdk =
        new Operator(
            config ->
                config
                    .withKubernetesClient(Clients.patient(client))
                    .withCloseClientOnStop(false)
                    .withExecutorService(workers)
                    .withResourceCloner(new NoCopies())
                    .withCacheSyncTimeout(Duration.ofMinutes(15))
                    .withInformerStoppedHandler(
                        (informer, error) -> Optional.ofNullable(error).ifPresent(this::onDeath)));
    for (Kind<?> kind : kinds) {
      Triggers<?> ofKind = new Triggers<>(kind, scheduler);
      triggers.add(ofKind);
      new SdkController<>(ofKind).register(sdk, watched);
    }
  }

  /** Returns once the caches are full. */
  public void start() {
    namespaces.start(namespace -> tell(wakes -> wakes.namespaceChanged(namespace)), this::onDeath);
    secrets.start(secret -> tell(wakes -> wakes.secretChanged(secret)), this::onDeath);
    sdk.start();
  }

  /** Wakes every resource that has work waiting. */
  public void lead() {
    scheduler.activate();
    triggers.forEach(Triggers::lead);
  }

  /** False once a watch has ended for good, which only a restart mends. */
  public boolean areAlive() {
    return !died;
  }

  public void close() {
    sdk.stop();
    secrets.close();
    namespaces.close();
  }

  private void tell(Consumer<Wakes<?>> news) {
    if (scheduler.isActive()) {
      triggers.forEach(ofKind -> news.accept(ofKind.kind().wakes()));
    }
  }

  private void onDeath(Throwable error) {
    died = true;
    LOG.error(
        "A watch has ended for good ({}), so /healthz fails until the operator is restarted",
        cause(error));
  }

  /** Never the message: a parse error quotes the object, which may be a Secret. */
  private static String cause(Throwable error) {
    if (error instanceof KubernetesClientException refused && refused.getCode() > 0) {
      return "HTTP " + refused.getCode();
    }
    Throwable cause = error.getCause();
    return cause == null ? error.getClass().getSimpleName() : cause(cause);
  }

  /** No pass changes a resource in place. */
  private static final class NoCopies implements Cloner {
    @Override
    public <R extends HasMetadata> R clone(R resource) {
      return resource;
    }
  }
}
