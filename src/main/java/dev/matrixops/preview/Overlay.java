package dev.matrixops.preview;

import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixResource;
import dev.matrixops.api.Name;
import dev.matrixops.manifest.Manifest;
import dev.matrixops.manifest.Problem;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.client.CustomResource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * The resources of one kind once the manifests are applied.
 *
 * @param declared each with the status and age of the stored resource that it replaces
 * @param undeclared the stored resources that the files lack
 * @param problems the updates that the API server would refuse
 */
record Overlay<T extends MatrixResource>(
    List<Manifest<T>> declared, List<T> undeclared, List<Problem> problems) {
  static <S, U, T extends CustomResource<S, U> & MatrixResource> Overlay<T> of(
      List<Manifest<T>> manifests, List<T> inCluster) {
    SortedMap<Name, T> stored = new TreeMap<>();
    inCluster.forEach(resource -> stored.put(Name.of(resource), resource));
    List<Problem> problems = new ArrayList<>();
    for (Manifest<T> manifest : manifests) {
      T next = manifest.resource();
      T old = stored.remove(Name.of(next));
      if (old != null) {
        problems.addAll(manifest.problemsReplacing(old));
        next.setStatus(old.getStatus());
        inherit(next, old, next.getSpec().equals(old.getSpec()));
      }
    }
    return new Overlay<>(manifests, List.copyOf(stored.values()), problems);
  }

  private static void inherit(MatrixResource next, MatrixResource old, boolean sameSpec) {
    ObjectMeta metadata = next.getMetadata();
    metadata.setUid(old.getMetadata().getUid());
    metadata.setCreationTimestamp(old.getMetadata().getCreationTimestamp());
    metadata.setGeneration(old.generation() + (sameSpec ? 0 : 1));
    Map<String, String> annotations = new HashMap<>(old.getMetadata().getAnnotations());
    // The files may be lifting the pause, and it is safer to show too much than too little.
    annotations.remove(Contract.PAUSED);
    annotations.putAll(metadata.getAnnotations());
    metadata.setAnnotations(annotations);
  }
}
