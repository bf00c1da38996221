package dev.matrixops.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.matrixops.account.Sensitive;
import dev.matrixops.api.Contract;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.api.SecretKeyRef;
import dev.matrixops.plan.Refusal;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Base64;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Reads and writes Secrets, always at the API server: no value is ever taken from a cache. */
public final class Secrets {
  private final KubernetesClient client;

  public Secrets(KubernetesClient client) {
    this.client = client;
  }

  public Optional<Secret> find(Name name) {
    return Optional.ofNullable(
        client.resources(Secret.class).inNamespace(name.namespace()).withName(name.name()).get());
  }

  /** The referenced value, or a refusal that says which part is missing. */
  public Sensitive read(String namespace, SecretKeyRef ref) {
    Name name = new Name(namespace, ref.name());
    Secret secret =
        find(name)
            .orElseThrow(
                () ->
                    new Refusal(
                            Reason.SECRET_NOT_FOUND,
                            "The Secret "
                                + name
                                + " does not exist. Create it with the key "
                                + ref.key()
                                + ".")
                        .raise());
    return value(secret, ref.key())
        .orElseThrow(
            () ->
                new Refusal(
                        Reason.SECRET_NOT_FOUND,
                        "The Secret "
                            + name
                            + " has no value under the key "
                            + ref.key()
                            + ". Add one.")
                    .raise());
  }

  /**
   * A value without the byte-order mark and the line end that editors and echo add. Empty counts as
   * none.
   */
  public static Optional<Sensitive> value(Secret secret, String key) {
    String encoded =
        requireNonNullElse(secret.getData(), Map.<String, String>of()).getOrDefault(key, "");
    try {
      String text =
          UTF_8
              .newDecoder()
              .decode(ByteBuffer.wrap(Base64.getDecoder().decode(encoded)))
              .toString();
      int start = text.startsWith("\uFEFF") ? 1 : 0;
      int end = text.length();
      while (end > start && (text.charAt(end - 1) == '\n' || text.charAt(end - 1) == '\r')) {
        end--;
      }
      return start == end
          ? Optional.empty()
          : Optional.of(new Sensitive(text.substring(start, end)));
    } catch (CharacterCodingException e) {
      throw new Refusal(
              Reason.INVALID_SPEC,
              "The key "
                  + key
                  + " of the Secret "
                  + Name.of(secret)
                  + " is not UTF-8 text. Save it as UTF-8.")
          .raise();
    }
  }

  /** A Secret of the operator's that is not stored yet. */
  public static Secret blank(Name name) {
    var metadata = new ObjectMeta();
    metadata.setNamespace(name.namespace());
    metadata.setName(name.name());
    metadata.getLabels().put(Contract.MANAGED_BY_LABEL, Contract.OPERATOR);
    metadata.getLabels().put(Contract.WATCH_LABEL, "true");
    var secret = new Secret();
    secret.setMetadata(metadata);
    return secret;
  }

  /**
   * Stores this data, if it differs. Fails when somebody else has created or changed the Secret
   * meanwhile.
   */
  public Secret write(Secret secret, Map<String, String> data) {
    Map<String, String> encoded = new TreeMap<>();
    data.forEach(
        (key, text) -> encoded.put(key, Base64.getEncoder().encodeToString(text.getBytes(UTF_8))));
    if (encoded.equals(secret.getData())) {
      return secret;
    }
    if (Boolean.TRUE.equals(secret.getImmutable())) {
      throw new Refusal(
              Reason.SECRET_CONFLICT,
              "The Secret "
                  + Name.of(secret)
                  + " was made immutable, so it cannot take its new value. Delete it.")
          .raise();
    }
    secret.setData(encoded);
    return secret.getMetadata().getResourceVersion() == null
        ? client.resource(secret).create()
        : update(secret);
  }

  public Secret update(Secret secret) {
    return client.resource(secret).update();
  }

  /** Deletes this very version, and not a Secret that has taken its place. */
  public void delete(Secret secret) {
    client.resource(secret).lockResourceVersion(secret.getMetadata().getResourceVersion()).delete();
  }
}
