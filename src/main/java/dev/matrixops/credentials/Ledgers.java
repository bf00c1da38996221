package dev.matrixops.credentials;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.matrixops.account.Sensitive;
import dev.matrixops.account.UserId;
import dev.matrixops.api.Contract;
import dev.matrixops.cluster.Secrets;
import dev.matrixops.plan.RefusedException;
import dev.matrixops.synapse.Synapse;
import io.fabric8.kubernetes.api.model.Secret;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Stores ledgers in Secrets, whose finalizer keeps them until their tokens are revoked. */
final class Ledgers {
  private static final String KEY = "ledger";
  private static final ObjectMapper JSON = new ObjectMapper();

  private final Secrets secrets;

  Ledgers(Secrets secrets) {
    this.secrets = secrets;
  }

  /** Empty when somebody has mangled it. */
  static Optional<Ledger> read(Secret secret) {
    try {
      Optional<Sensitive> json = Secrets.value(secret, KEY);
      return Optional.ofNullable(
              json.isEmpty() ? null : JSON.readValue(json.get().reveal(), Ledger.class))
          .filter(Ledgers::isWhole);
    } catch (JsonProcessingException | RefusedException e) {
      return Optional.empty();
    }
  }

  /**
   * Rebuilds a lost ledger from the Secret that workloads mount, so that its token can still be
   * revoked.
   */
  static Optional<Ledger> recover(Secret published, Instant now) {
    Function<String, String> text =
        key -> Secrets.value(published, key).map(Sensitive::reveal).orElse("");
    String deviceId = text.apply("deviceId");
    try {
      Long expiresAt =
          deviceId.isEmpty() ? Instant.parse(text.apply("expiresAt")).toEpochMilli() : null;
      var token =
          new Ledger.Token(
              text.apply("accessToken"),
              now.toEpochMilli(),
              expiresAt,
              deviceId.isEmpty() ? null : deviceId);
      return Optional.of(
              new Ledger(
                  text.apply(OwnedSecrets.USER_ID),
                  text.apply("homeserverUrl"),
                  published.getMetadata().getName(),
                  List.of(token),
                  null))
          .filter(Ledgers::isWhole);
    } catch (DateTimeParseException e) {
      return Optional.empty();
    }
  }

  /** Ends each token with its own authority; it takes no admin. */
  static void revoke(Ledger ledger, List<Ledger.Token> tokens, Supplier<Synapse> issuer) {
    for (Ledger.Token token : tokens) {
      issuer.get().as(token.secret()).sessions().logout(UserId.of(ledger.userId(), ""));
    }
  }

  Secret write(Secret secret, Ledger ledger) {
    boolean unguarded =
        !secret.isMarkedForDeletion() && secret.addFinalizer(Contract.REVOKE_FINALIZER);
    boolean stored = secret.getMetadata().getResourceVersion() != null;
    return secrets.write(
        unguarded && stored ? secrets.update(secret) : secret,
        Map.of(OwnedSecrets.USER_ID, ledger.userId(), KEY, JSON.valueToTree(ledger).toString()));
  }

  /** Call this only once the tokens are revoked, or given up. */
  void discard(Secret secret) {
    Secret released =
        secret.removeFinalizer(Contract.REVOKE_FINALIZER) ? secrets.update(secret) : secret;
    if (!secret.isMarkedForDeletion()) {
      secrets.delete(released);
    }
  }

  private static boolean isWhole(Ledger ledger) {
    return Stream.of(ledger.userId(), ledger.homeserverUrl(), ledger.secretName(), ledger.tokens())
            .allMatch(Objects::nonNull)
        && ledger.tokens().stream()
            .allMatch(
                token ->
                    token != null && token.value() != null && Sensitive.isToken(token.value()));
  }
}
