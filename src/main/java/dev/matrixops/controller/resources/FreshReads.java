package dev.matrixops.controller.resources;

import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixResource;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.plan.Refusal;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.time.Duration;
import java.util.Optional;

/** Reads past the caches, before a step that rests on what is declared at this very moment. */
public record FreshReads(KubernetesClient client) {
  /** Fails with a conflict, which ends the pass, if the resource has changed or is paused. */
  public <R extends MatrixResource> R unchanged(R cached) {
    return read(cached)
        .filter(
            fresh ->
                fresh.getMetadata().getUid().equals(cached.getMetadata().getUid())
                    && fresh.generation() == cached.generation()
                    && !Contract.isPaused(fresh))
        .orElseThrow(
            () ->
                new KubernetesClientException(
                    cached.getKind() + "/" + Name.of(cached) + " has changed since the pass began",
                    409,
                    null));
  }

  public <R extends MatrixResource> Optional<R> read(R cached) {
    return Optional.ofNullable(client.resource(cached).get());
  }

  /** Throws a refusal where it cannot be read. */
  public Optional<ConfigMap> configMap(Name name) {
    try {
      return Optional.ofNullable(
          client
              .resources(ConfigMap.class)
              .inNamespace(name.namespace())
              .withName(name.name())
              .get());
    } catch (KubernetesClientException e) {

      throw (e.getCode() == 403
              ? new Refusal(
                  Reason.REJECTED,
                  "The operator may not read the ConfigMap "
                      + name
                      + ". Let its role get configmaps, as the chart's does.")
              : new Refusal(
                  Reason.CONFIG_MAP_NOT_FOUND,
                  "The ConfigMap " + name + " could not be read. That is tried again.",
                  Optional.of(Duration.ZERO)))
          .raise();
    }
  }
}
