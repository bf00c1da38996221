package dev.matrixops.credentials;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import dev.matrixops.account.Sensitive;
import dev.matrixops.plan.DesiredToken;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Every live token of one MatrixUser. Synapse revokes a minted token only for whoever presents it,
 * so this copy outlives the Secret that workloads mount. Stored as JSON; later versions must read
 * it.
 *
 * @param secretName the Secret that shows the current token
 * @param tokens oldest first; the last is the current one
 * @param pending present from before a token is requested until it is stored
 */
@JsonIgnoreProperties(ignoreUnknown = true)
@JsonInclude(JsonInclude.Include.NON_NULL)
record Ledger(
    String userId,
    String homeserverUrl,
    String secretName,
    List<Token> tokens,
    @Nullable Pending pending) {
  /** Allows for a clock that is ahead of Synapse's. */
  private static final Duration SKEW = Duration.ofMinutes(5);

  /** One token. It has an expiry or a device. Times are milliseconds since the epoch. */
  @JsonIgnoreProperties(ignoreUnknown = true)
  @JsonInclude(JsonInclude.Include.NON_NULL)
  record Token(String value, long issuedAt, @Nullable Long expiresAt, @Nullable String deviceId) {
    Sensitive secret() {
      return new Sensitive(value);
    }

    Optional<Instant> expiry() {
      return Optional.ofNullable(expiresAt).map(Instant::ofEpochMilli);
    }

    /** After two thirds of its life, which leaves a third for mounted Secrets to refresh. */
    Optional<Instant> renewal() {
      return Optional.ofNullable(expiresAt)
          .map(end -> Instant.ofEpochMilli(issuedAt + (end - issuedAt) * 2 / 3));
    }

    /** Whether it is of the kind that is asked for. */
    boolean serves(DesiredToken desired) {
      return Objects.equals(
          deviceId, desired instanceof DesiredToken.OnDevice device ? device.deviceId() : null);
    }

    boolean needsReplacing(DesiredToken desired, Instant now) {
      return desired instanceof DesiredToken.Expiring wanted
          && (renewal().filter(now::isBefore).isEmpty()
              || !Objects.equals(expiresAt, issuedAt + wanted.ttl().toMillis()));
    }

    @Override
    public String toString() {
      return "Token";
    }
  }

  /**
   * A request for a token whose answer is not stored yet.
   *
   * @param newDevice the device that the request creates, if it is a login and there was none
   */
  @JsonIgnoreProperties(ignoreUnknown = true)
  @JsonInclude(JsonInclude.Include.NON_NULL)
  record Pending(@Nullable String newDevice) {}

  Optional<Token> current() {
    return tokens.isEmpty() ? Optional.empty() : Optional.of(tokens.get(tokens.size() - 1));
  }

  /** The tokens that Synapse may still accept. */
  List<Token> live(Instant now) {
    return tokens.stream()
        .filter(token -> token.expiry().map(end -> end.plus(SKEW).isAfter(now)).orElse(true))
        .toList();
  }

  Ledger with(List<Token> newTokens, @Nullable Pending newPending) {
    return new Ledger(userId, homeserverUrl, secretName, newTokens, newPending);
  }

  /** The keys of the Secret that workloads mount. */
  Map<String, String> published(Token token) {
    Map<String, String> data =
        new HashMap<>(
            Map.of(
                OwnedSecrets.USER_ID,
                userId,
                "accessToken",
                token.value(),
                "homeserverUrl",
                homeserverUrl));
    token
        .expiry()
        .ifPresent(end -> data.put("expiresAt", end.truncatedTo(ChronoUnit.SECONDS).toString()));
    Optional.ofNullable(token.deviceId()).ifPresent(device -> data.put("deviceId", device));
    return data;
  }
}
