package dev.matrixops.cluster;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.plan.directory.UserWrite;
import io.fabric8.kubernetes.client.KubernetesClient;

/** Sends the MatrixUsers of a directory to Kubernetes. */
public record UserWrites(KubernetesClient client, ResourceCache<MatrixUser> cache) {
  /** Fails with a conflict if the MatrixUser is no longer as the plan saw it. */
  public void send(UserWrite write) {
    ObjectNode patch = write.patch().deepCopy();
    if (write.before().isEmpty()) {
      new DirectWrites(client).create(MatrixUser.class, write.name().namespace(), patch);
      return;
    }
    MatrixUser planned = write.before().get();
    // A status that was written meanwhile changes nothing about the plan.
    MatrixUser latest =
        cache
            .get(write.name())
            .filter(
                user ->
                    user.generation() == planned.generation()
                        && user.getMetadata().getUid().equals(planned.getMetadata().getUid())
                        && user.getMetadata().getLabels().equals(planned.getMetadata().getLabels()))
            .orElse(planned);
    patch.withObject("/metadata").put("resourceVersion", latest.getMetadata().getResourceVersion());
    cache.wrote(new DirectWrites(client).merge(latest, patch));
  }
}
