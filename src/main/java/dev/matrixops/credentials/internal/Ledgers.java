package dev.matrixops.credentials.internal;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.matrixops.account.Sensitive;
import dev.matrixops.api.Contract;
import dev.matrixops.cluster.Secrets;
import dev.matrixops.plan.RefusedException;
import dev.matrixops.plan.credentials.Ledger;
import dev.matrixops.plan.credentials.Token;
import io.fabric8.kubernetes.api.model.Secret;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** Ledgers as Secrets hold them. A finalizer keeps each until its tokens are revoked. */
public final class Ledgers {
  private static final String KEY = Role.TOKEN_LEDGER.key();
  private static final String HOMESERVER_URL = "homeserverUrl";
  private static final String ISSUER_URL = "issuerUrl";
  private static final ObjectMapper JSON = new ObjectMapper();

  private Ledgers() {}

  /** Empty when somebody has mangled it. */
  public static Optional<Ledger> read(Secret secret) {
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
   * The keys of the Secret that workloads mount. Beside a client URL it names the issuer, because
   * {@link #recover} must know where to revoke the token.
   */
  static Map<String, String> published(Ledger ledger, Optional<String> clientUrl) {
    Map<String, String> data = new HashMap<>(ledger.published(ledger.current().orElseThrow()));
    if (clientUrl.isPresent()) {
      data.put(HOMESERVER_URL, clientUrl.get());
      data.put(ISSUER_URL, ledger.homeserverUrl());
    }
    return data;
  }

  /**
   * Rebuilds a lost ledger from the Secret that workloads mount, so that its token can still be
   * revoked.
   */
  static Optional<Ledger> recover(Secret published, Instant now) {
    Function<String, String> text =
        key -> Secrets.value(published, key).map(Sensitive::reveal).orElse("");
    String deviceId = text.apply("deviceId");
    String issuerUrl = text.apply(ISSUER_URL);
    try {
      String end = text.apply("expiresAt");
      Long expiresAt =
          deviceId.isEmpty() || !end.isEmpty() ? Instant.parse(end).toEpochMilli() : null;
      var token =
          new Token(
              text.apply("accessToken"),
              now.toEpochMilli(),
              expiresAt,
              deviceId.isEmpty() ? null : deviceId);
      return Optional.of(
              new Ledger(
                  text.apply(OwnedSecrets.USER_ID),
                  issuerUrl.isEmpty() ? text.apply(HOMESERVER_URL) : issuerUrl,
                  published.getMetadata().getName(),
                  List.of(token),
                  null,
                  null))
          .filter(Ledgers::isWhole);
    } catch (DateTimeParseException e) {
      return Optional.empty();
    }
  }

  static Map<String, String> data(Ledger ledger) {
    return Map.of(OwnedSecrets.USER_ID, ledger.userId(), KEY, JSON.valueToTree(ledger).toString());
  }

  /** Call this only once the tokens are revoked, given up, or about to be stored anew. */
  public static void discard(Secrets secrets, Secret secret) {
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
