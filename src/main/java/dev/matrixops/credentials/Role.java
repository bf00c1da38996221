package dev.matrixops.credentials;

import dev.matrixops.api.Contract;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.cluster.Secrets;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.RefusedException;
import io.fabric8.kubernetes.api.model.Secret;

/**
 * What one of the operator's Secrets is for. It is recorded in a label, so that none is mistaken
 * for another.
 */
enum Role {
  PASSWORD("password"),
  ACCESS_TOKEN("access-token"),
  TOKEN_LEDGER("token-ledger"),
  OPERATOR_ADMIN("operator-admin"),
  FINGERPRINT_KEY("fingerprint-key");

  private static final String LABEL = "app.kubernetes.io/component";

  private final String value;

  Role(String value) {
    this.value = value;
  }

  /** A Secret for this purpose and owner that is not stored yet. */
  Secret blank(Name name, Name owner) {
    Secret secret = Secrets.blank(name);
    secret.getMetadata().getLabels().put(LABEL, value);
    secret.getMetadata().getAnnotations().put(Contract.OWNER, owner.name());
    return secret;
  }

  /** Goes by name, not by UID, so that it still holds after a restore from a backup. */
  boolean describes(Secret secret, Name owner) {
    return value.equals(secret.getMetadata().getLabels().get(LABEL))
        && Contract.annotation(secret, Contract.OWNER).equals(owner.name());
  }

  static RefusedException conflict(Secret secret) {
    return new Refusal(
            Reason.SECRET_CONFLICT,
            "The Secret "
                + Name.of(secret)
                + " exists and was not made for this resource, so it is left alone. Use another"
                + " name, or delete it if nothing needs it.")
        .raise();
  }
}
