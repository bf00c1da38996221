package dev.matrixops.api;

import io.fabric8.kubernetes.api.model.HasMetadata;
import java.util.Map;

/** The group, annotations, labels and finalizers that users and their tools rely on. */
public final class Contract {
  public static final String GROUP = "matrixops.dev";
  public static final String VERSION = "v1alpha1";
  public static final String OPERATOR = "matrix-user-operator";

  public static final String PAUSED = GROUP + "/paused";
  public static final String RECONCILE_REQUESTED_AT = GROUP + "/reconcile-requested-at";
  public static final String APPROVE_DEACTIVATIONS = GROUP + "/approve-deactivations";
  public static final String APPROVE_REMOVALS = GROUP + "/approve-removals";
  public static final String ROTATE_CREDENTIALS = GROUP + "/rotate-credentials";
  public static final String OWNER = GROUP + "/owner";

  public static final String DIRECTORY_ID = GROUP + "/directory-id";
  public static final String LEFT_AT = GROUP + "/left-at";
  public static final String IMPORTED_FIELDS = GROUP + "/imported-fields";
  public static final String IMPORTED_GROUPS = GROUP + "/imported-groups";

  public static final String DIRECTORY_LABEL = GROUP + "/directory";
  public static final String WATCH_LABEL = GROUP + "/watch";
  public static final String MANAGED_BY_LABEL = "app.kubernetes.io/managed-by";

  public static final String CLEANUP_FINALIZER = GROUP + "/cleanup";
  public static final String REVOKE_FINALIZER = GROUP + "/revoke-tokens";

  private Contract() {}

  /** The annotation's value, or the empty string. */
  public static String annotation(HasMetadata resource, String name) {
    Map<String, String> annotations = resource.getMetadata().getAnnotations();
    return annotations == null ? "" : annotations.getOrDefault(name, "");
  }

  public static boolean isPaused(HasMetadata resource) {
    return annotation(resource, PAUSED).strip().equalsIgnoreCase("true");
  }

  /** The name of the MatrixDirectory that writes this MatrixUser, or the empty string. */
  public static String directoryOf(HasMetadata resource) {
    Map<String, String> labels = resource.getMetadata().getLabels();
    return labels == null ? "" : labels.getOrDefault(DIRECTORY_LABEL, "");
  }
}
