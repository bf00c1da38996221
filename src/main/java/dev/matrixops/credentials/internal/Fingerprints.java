package dev.matrixops.credentials.internal;

import dev.matrixops.account.Account;
import dev.matrixops.account.Sensitive;
import dev.matrixops.api.Name;
import dev.matrixops.cluster.Secrets;
import io.fabric8.kubernetes.api.model.Secret;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import okio.ByteString;

/**
 * Records a password so that a change shows. The record is an HMAC under a random key that stays in
 * the homeserver's namespace, so whoever reads it can test no guess.
 */
final class Fingerprints {
  private static final String KEY = Role.FINGERPRINT_KEY.key();

  private final Secrets secrets;
  private final Map<Name, Sensitive> keys = new ConcurrentHashMap<>();

  Fingerprints(Secrets secrets) {
    this.secrets = secrets;
  }

  /**
   * Covers the account too: equal passwords look different, and a later account of the same name
   * gets its own.
   */
  String of(Name homeserver, Account account, Sensitive password) {
    ByteString key = ByteString.encodeUtf8(keys.computeIfAbsent(homeserver, this::key).reveal());
    String message =
        String.join(
            "\0", account.id().toString(), account.createdAt().toString(), password.reveal());
    return key.sha256().hex().substring(0, 8)
        + ":"
        + ByteString.encodeUtf8(message).hmacSha256(key).hex();
  }

  private Sensitive key(Name homeserver) {
    Name name = Role.FINGERPRINT_KEY.nameFor(homeserver);
    Secret secret =
        Role.FINGERPRINT_KEY
            .findFor(homeserver, secrets)
            .orElseGet(
                () ->
                    secrets.write(
                        Role.FINGERPRINT_KEY.blank(name, homeserver),
                        Map.of(KEY, Sensitive.random().reveal())));
    return Secrets.value(secret, KEY).orElseThrow(() -> Role.conflict(secret));
  }
}
