package dev.matrixops.controller.watch;

import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixResource;
import dev.matrixops.api.Name;
import dev.matrixops.cluster.ResourceCache;
import dev.matrixops.controller.schedule.Loop;
import dev.matrixops.controller.schedule.Scheduler;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.javaoperatorsdk.operator.Operator;
import io.javaoperatorsdk.operator.api.config.ResolvedControllerConfiguration;
import io.javaoperatorsdk.operator.api.config.informer.InformerConfiguration;
import io.javaoperatorsdk.operator.api.reconciler.Constants;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.api.reconciler.EventSourceContext;
import io.javaoperatorsdk.operator.api.reconciler.Reconciler;
import io.javaoperatorsdk.operator.api.reconciler.UpdateControl;
import io.javaoperatorsdk.operator.processing.event.ResourceID;
import io.javaoperatorsdk.operator.processing.event.rate.LinearRateLimiter;
import io.javaoperatorsdk.operator.processing.event.source.AbstractEventSource;
import io.javaoperatorsdk.operator.processing.event.source.EventSource;
import io.javaoperatorsdk.operator.processing.event.source.ResourceEventAware;
import io.javaoperatorsdk.operator.processing.event.source.controller.ResourceAction;
import io.javaoperatorsdk.operator.processing.event.source.controller.ResourceEvent;
import io.javaoperatorsdk.operator.processing.retry.GenericRetry;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Joins one kind to the Java Operator SDK, which watches it and runs its passes. The SDK has a
 * single first-in-first-out queue, so changes do not go to it directly: they go to the {@link
 * Scheduler}, which hands it only what may run now.
 */
final class SdkController<R extends MatrixResource> implements Reconciler<R> {
  private static final long LIST_PAGE = 500;

  private final String kind;
  private final ResourceCache<R> cache;
  private final Scheduler scheduler;
  private final Triggers<R> triggers;
  private final Loop<R> loop;

  SdkController(Triggers<R> triggers) {
    this.kind = triggers.kind().name();
    this.cache = triggers.kind().cache();
    this.loop = triggers.kind().loop();
    this.scheduler = triggers.scheduler();
    this.triggers = triggers;
  }

  /** {@code namespaces} is empty for all. */
  void register(Operator sdk, Set<String> namespaces) {
    InformerConfiguration<R> informer =
        InformerConfiguration.builder(triggers.kind().type())
            .withName(kind)
            .withNamespaces(namespaces.isEmpty() ? Constants.DEFAULT_NAMESPACES_SET : namespaces)
            .withOnAddFilter(added -> false)
            .withOnUpdateFilter((after, before) -> false)
            .withInformerListLimit(LIST_PAGE)
            .buildForController();
    // The scheduler has the timers and the retries, and the passes keep the finalizer.
    sdk.register(
        this,
        new ResolvedControllerConfiguration<>(
            kind.toLowerCase(Locale.ROOT),
            /* generationAware= */ true,
            getClass().getName(),
            GenericRetry.defaultLimitedExponentialRetry(),
            LinearRateLimiter.deactivatedRateLimiter(),
            /* maxReconciliationInterval= */ null,
            /* finalizer= */ null,
            Map.of(),
            Contract.OPERATOR,
            sdk.getConfigurationService(),
            informer,
            // Otherwise a resource that is being deleted reaches us only if all have a finalizer.
            /* triggerReconcilerOnAllEvents= */ true,
            /* workflowSpec= */ null));
  }

  @Override
  public List<EventSource<?, R>> prepareEventSources(EventSourceContext<R> context) {
    cache.attach(context.getPrimaryCache());
    Turns turns = new Turns();
    scheduler.register(triggers.kind(), turns::offer);
    return List.of(turns);
  }

  @Override
  public UpdateControl<R> reconcile(R delivered, Context<R> context) {
    Name name = Name.of(delivered);
    scheduler.take(
        kind,
        name,
        priority -> {
          cache.get(name).ifPresent(resource -> loop.run(resource, priority));
          if (cache.get(name).isEmpty()) {
            forget(name);
          }
        });
    return UpdateControl.noUpdate();
  }

  private void forget(Name name) {
    scheduler.forget(kind, name);
    // A new resource of this name may have arrived since the cache was read, and its turn was just
    // dropped.
    cache.get(name).ifPresent(triggers::added);
  }

  /** Tells the triggers of every change, and the SDK of every turn. */
  private final class Turns extends AbstractEventSource<Void, R> implements ResourceEventAware<R> {
    /** By UID, the last version seen of each resource that has our finalizer. */
    private final Map<String, String> guarded = new ConcurrentHashMap<>();

    Turns() {
      super(Void.class, "turns");
    }

    void offer(Name name) {
      cache
          .get(name)
          .ifPresentOrElse(
              resource ->
                  getEventHandler()
                      .handleEvent(
                          new ResourceEvent(
                              ResourceAction.UPDATED, ResourceID.fromResource(resource), resource)),
              () -> forget(name));
    }

    @Override
    public void onResourceCreated(R resource) {
      noteFinalizer(resource);
      triggers.added(resource);
    }

    @Override
    public void onResourceUpdated(R after, R before) {
      if (!after.getMetadata().getUid().equals(before.getMetadata().getUid())) {
        // A watch that was interrupted shows a deletion and a re-creation as one update.
        onResourceDeleted(before);
        onResourceCreated(after);
      } else {
        cache.seen(after);
        noteFinalizer(after);
        triggers.updated(before, after);
      }
    }

    @Override
    public void onResourceDeleted(R resource) {
      cache.deleted(resource);
      loop.deleted(resource);
      triggers.deleted(resource);
      String seen = guarded.remove(resource.getMetadata().getUid());
      if (seen != null && !resource.isMarkedForDeletion()) {
        // A deletion has a version of its own. One that is only inferred from a new list has none.
        boolean witnessed = !seen.equals(resource.getMetadata().getResourceVersion());
        scheduler.afterLastPass(resource, () -> loop.vanished(resource, witnessed));
      }
    }

    @Override
    public Set<Void> getSecondaryResources(R primary) {
      return Set.of();
    }

    private void noteFinalizer(R resource) {
      ObjectMeta metadata = resource.getMetadata();
      if (resource.hasFinalizer(Contract.CLEANUP_FINALIZER)) {
        guarded.put(metadata.getUid(), metadata.getResourceVersion());
      } else {
        guarded.remove(metadata.getUid());
      }
    }
  }
}
