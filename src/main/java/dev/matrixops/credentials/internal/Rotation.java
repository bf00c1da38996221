package dev.matrixops.credentials.internal;

import dev.matrixops.account.PlainText;
import dev.matrixops.account.Sensitive;
import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.cluster.Secrets;
import io.fabric8.kubernetes.api.model.Secret;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** What the Secret of the operator's own admin says about the rotate-credentials annotation. */
public final class Rotation {
  private static final String HANDLED = "rotation";
  private static final int LONGEST_VALUE = 128;

  private Rotation() {}

  /** The annotation's value, unless the status says that it has been acted on. */
  public static Optional<String> requestedBy(MatrixHomeserver homeserver) {
    return Optional.of(
            PlainText.shorten(
                Contract.annotation(homeserver, Contract.ROTATE_CREDENTIALS), LONGEST_VALUE))
        .filter(
            value -> !value.isEmpty() && !value.equals(homeserver.status().lastHandledRotation()));
  }

  /** The Secret knows of a rotation before the status does. */
  public static boolean isOwed(Secret secret, Optional<String> request) {
    return request.isPresent()
        && !request.equals(Secrets.value(secret, HANDLED).map(Sensitive::reveal));
  }

  /** The keys that record it. */
  public static Map<String, String> done(Optional<String> request) {
    return request.map(value -> Map.of(HANDLED, value)).orElse(Map.of());
  }

  /** All that the Secret holds, and one more key. */
  public static Map<String, String> adding(Secret secret, String key, Sensitive value) {
    Map<String, String> data = without(secret, key);
    data.put(key, value.reveal());
    return data;
  }

  /** All that the Secret holds, apart from one key. */
  public static Map<String, String> without(Secret secret, String key) {
    Map<String, String> data = new HashMap<>();
    secret
        .getData()
        .keySet()
        .forEach(
            name -> Secrets.value(secret, name).ifPresent(old -> data.put(name, old.reveal())));
    data.remove(key);
    return data;
  }
}
