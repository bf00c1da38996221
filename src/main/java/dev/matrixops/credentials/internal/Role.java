package dev.matrixops.credentials.internal;

import dev.matrixops.api.Contract;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.cluster.Secrets;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.RefusedException;
import io.fabric8.kubernetes.api.model.Secret;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import okio.ByteString;

/**
 * What one of the operator's Secrets is for. It is recorded in a label, so that none is mistaken
 * for another.
 */
public enum Role {
  PASSWORD("password", "password"),
  ACCESS_TOKEN("access-token", "accessToken"),
  TOKEN_LEDGER("token-ledger", "ledger"),
  RECOVERY_KEY("recovery-key", "recoveryKey"),
  OPERATOR_ADMIN("operator-admin", "accessToken"),
  FINGERPRINT_KEY("fingerprint-key", "key");

  private static final String LABEL = "app.kubernetes.io/component";
  private static final int LONGEST_NAME = 253;
  private static final int DIGEST = 12;

  private final String value;
  private final String key;

  Role(String value, String key) {
    this.value = value;
    this.key = key;
  }

  /** The key under which such a Secret holds what it is for. */
  public String key() {
    return key;
  }

  /** The name of the owner's Secret for this purpose, where no spec names it. */
  public Name nameFor(Name owner) {
    String suffix = "-" + value;
    String stem = owner.name();
    if (stem.length() + suffix.length() > LONGEST_NAME) {
      stem =
          stem.substring(0, LONGEST_NAME - suffix.length() - DIGEST)
              + ByteString.encodeUtf8(stem).sha256().hex().substring(0, DIGEST);
    }
    return new Name(owner.namespace(), stem + suffix);
  }

  /** A Secret for this purpose and owner that is not stored yet. */
  public Secret blank(Name name, Name owner) {
    Secret secret = Secrets.blank(name);
    mark(secret, owner);
    return secret;
  }

  /** Gives the Secret the labels and the annotation by which it is watched and recognised. */
  void mark(Secret secret, Name owner) {
    Map<String, String> labels = secret.getMetadata().getLabels();
    labels.putAll(Secrets.blank(Name.of(secret)).getMetadata().getLabels());
    labels.put(LABEL, value);
    secret.getMetadata().getAnnotations().put(Contract.OWNER, owner.name());
  }

  /**
   * Whether a Secret that is known to be the operator's is for this purpose, whatever its labels.
   */
  boolean fits(Secret secret) {
    return secret.getData().containsKey(key) && !hasAnotherRole(secret);
  }

  /** Goes by name, not by UID, so that it still holds after a restore from a backup. */
  public boolean describes(Secret secret, Name owner) {
    return value.equals(secret.getMetadata().getLabels().get(LABEL))
        && Contract.annotation(secret, Contract.OWNER).equals(owner.name());
  }

  /**
   * A homeserver's Secret for this purpose. It has no owner reference, so either the label or the
   * annotation marks it, and the other is put back.
   */
  public Optional<Secret> findFor(Name homeserver, Secrets secrets) {
    return secrets
        .find(nameFor(homeserver))
        .map(
            secret -> {
              String role = secret.getMetadata().getLabels().getOrDefault(LABEL, "");
              String owner = Contract.annotation(secret, Contract.OWNER);
              if (describes(secret, homeserver)) {
                return secret;
              }
              if (!(role.equals(value) && owner.isEmpty())
                  && !(owner.equals(homeserver.name()) && !hasAnotherRole(secret))) {
                throw conflict(secret);
              }
              mark(secret, homeserver);
              return secrets.update(secret);
            });
  }

  private boolean hasAnotherRole(Secret secret) {
    return Stream.of(values())
        .anyMatch(
            other ->
                other != this && other.value.equals(secret.getMetadata().getLabels().get(LABEL)));
  }

  public static RefusedException conflict(Secret secret) {
    return new Refusal(
            Reason.SECRET_CONFLICT,
            "The Secret "
                + Name.of(secret)
                + " exists and was not made for this resource, so it is left alone. Use another"
                + " name, or delete it if nothing needs it.")
        .raise();
  }
}
