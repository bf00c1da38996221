package dev.matrixops.account.keys;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * The part of an account's data that holds its private cross-signing keys, encrypted.
 *
 * @param keyId that of the default key; empty if the account has no secret storage
 * @param description of that key
 */
public record SecretStorage(
    Optional<String> keyId, JsonNode description, Map<Usage, JsonNode> secrets) {
  static final String DEFAULT_KEY = "m.secret_storage.default_key";

  /** {@code accountData} gives the content of one type, or the missing node. */
  public static SecretStorage read(Function<String, JsonNode> accountData) {
    Optional<String> keyId =
        Optional.of(accountData.apply(DEFAULT_KEY).path("key").asText(""))
            .filter(id -> !id.isEmpty());
    Map<Usage, JsonNode> secrets = new EnumMap<>(Usage.class);
    if (keyId.isEmpty()) {
      return new SecretStorage(keyId, Encoding.JSON.missingNode(), secrets);
    }
    for (Usage usage : Usage.values()) {
      secrets.put(usage, accountData.apply(usage.secretName()));
    }
    return new SecretStorage(keyId, accountData.apply(descriptionOf(keyId.get())), secrets);
  }

  static String descriptionOf(String keyId) {
    return "m.secret_storage.key." + keyId;
  }

  /** The secret as the default key has it, or the missing node. */
  JsonNode encrypted(Usage usage) {
    return secrets
        .getOrDefault(usage, Encoding.JSON.missingNode())
        .path("encrypted")
        .path(keyId.orElse(""));
  }
}
