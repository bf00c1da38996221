package dev.matrixops.account.keys;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.account.UserId;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * The private keys that a recovery key leads to, and the requests that they make possible.
 *
 * <p>No key is random but the recovery key. The master key follows from that, and each other key
 * from the master key and its own predecessor. So an attempt that is repeated arrives at the same
 * keys.
 */
public final class Keyring {
  /** How many replacements a key is traced through. Beyond that it is replaced once more. */
  private static final int GENERATIONS = 64;

  private final UserId id;
  private final RecoveryKey key;
  private final SecretStorage storage;
  private final PublishedKeys published;
  private final Map<Usage, SigningKey> stored = new EnumMap<>(Usage.class);
  private final Optional<SigningKey> master;

  /**
   * Two sets of writes.
   *
   * @param accountData by type, in the order in which to write it
   * @param upload the public keys. It has none that the server has, which Synapse would fail on.
   */
  public record Writes(Map<String, ObjectNode> accountData, ObjectNode upload) {}

  public Keyring(UserId id, RecoveryKey key, SecretStorage storage, PublishedKeys published) {
    this.id = id;
    this.key = key;
    this.storage = storage;
    this.published = published;
    for (Usage usage : Usage.values()) {
      key.decrypt(usage.secretName(), storage.encrypted(usage))
          .map(secret -> Encoding.bytes(secret.reveal()))
          .filter(seed -> seed.length == SigningKey.LENGTH)
          .ifPresent(seed -> stored.put(usage, new SigningKey(seed)));
    }
    this.master =
        held(Usage.MASTER)
            .or(() -> Optional.of(key.masterKeyFor(id)))
            .filter(found -> !published.hasIdentity() || isPublished(Usage.MASTER, found));
  }

  public Custody custody() {
    if (storage.keyId().isPresent() && !key.fits(storage.description())) {
      return Custody.KEY_WRONG;
    }
    if (master.isEmpty()) {
      return Custody.MASTER_KEY_MISSING;
    }
    if (!published.hasIdentity()) {
      return Custody.FULL;
    }
    if (!unstored().isEmpty()) {
      return Custody.STORAGE_LOST;
    }
    boolean halfUploaded =
        stored.containsKey(Usage.USER_SIGNING)
            && !published.identity().containsKey(Usage.USER_SIGNING);
    return held(Usage.SELF_SIGNING).isEmpty() || halfUploaded ? Custody.INCOMPLETE : Custody.FULL;
  }

  public Writes creation() {
    Map<Usage, SigningKey> keys = firstKeys();
    return new Writes(store(keys), upload(keys));
  }

  /** Stores again those of the published keys that can be worked out. */
  public Writes restoration() {
    return new Writes(store(unstored()), Encoding.JSON.createObjectNode());
  }

  /** A new self-signing key, and a user-signing key if there is none. */
  public Writes replacement() {
    Map<Usage, SigningKey> keys = new EnumMap<>(Usage.class);
    keys.put(
        Usage.SELF_SIGNING,
        after(published.identity().getOrDefault(Usage.SELF_SIGNING, ""), Usage.SELF_SIGNING));
    if (!published.identity().containsKey(Usage.USER_SIGNING)) {
      keys.put(Usage.USER_SIGNING, after("", Usage.USER_SIGNING));
    }
    return new Writes(store(keys), upload(keys));
  }

  public ObjectNode sign(PublishedKeys.Device device) {
    return held(Usage.SELF_SIGNING).orElseThrow().sign(id, device.json());
  }

  /** The stored private key of the published one. */
  private Optional<SigningKey> held(Usage usage) {
    return Optional.ofNullable(stored.get(usage)).filter(found -> isPublished(usage, found));
  }

  /** The published keys that the storage lacks, as far as they can be worked out. */
  private Map<Usage, SigningKey> unstored() {
    Map<Usage, SigningKey> keys = new EnumMap<>(Usage.class);
    for (Usage usage : published.identity().keySet()) {
      if (held(usage).isEmpty()) {
        candidates(usage)
            .filter(found -> isPublished(usage, found))
            .findFirst()
            .ifPresent(found -> keys.put(usage, found));
      }
    }
    return keys;
  }

  /** The successor of the stored key, and then the first key and its successors. */
  private Stream<SigningKey> candidates(Usage usage) {
    if (usage == Usage.MASTER) {
      return master.stream();
    }
    UnaryOperator<SigningKey> next = old -> after(old.publicKey(), usage);
    return Stream.concat(
        Stream.ofNullable(stored.get(usage)).map(next),
        Stream.iterate(after("", usage), next).limit(GENERATIONS));
  }

  private boolean isPublished(Usage usage, SigningKey found) {
    return found.publicKey().equals(published.identity().get(usage));
  }

  private Map<Usage, SigningKey> firstKeys() {
    Map<Usage, SigningKey> keys = new EnumMap<>(Usage.class);
    for (Usage usage : Usage.values()) {
      keys.put(usage, usage == Usage.MASTER ? master.orElseThrow() : after("", usage));
    }
    return keys;
  }

  private SigningKey after(String predecessor, Usage usage) {
    return master.orElseThrow().derive(usage.text() + " " + predecessor);
  }

  /** The default key is named last, so that a storage that has one is whole. */
  private Map<String, ObjectNode> store(Map<Usage, SigningKey> keys) {
    String keyId = storage.keyId().orElseGet(key::id);
    Map<String, ObjectNode> data = new LinkedHashMap<>();
    keys.forEach(
        (usage, secret) -> {
          SigningKey old = stored.get(usage);
          if (old == null || !old.publicKey().equals(secret.publicKey())) {
            ObjectNode content = Encoding.JSON.createObjectNode();
            content
                .putObject("encrypted")
                .set(keyId, key.encrypt(usage.secretName(), secret.export()));
            data.put(usage.secretName(), content);
          }
        });
    if (storage.keyId().isEmpty()) {
      data.put(SecretStorage.descriptionOf(keyId), key.description());
      data.put(SecretStorage.DEFAULT_KEY, Encoding.JSON.createObjectNode().put("key", keyId));
    }
    return data;
  }

  private ObjectNode upload(Map<Usage, SigningKey> keys) {
    ObjectNode body = Encoding.JSON.createObjectNode();
    keys.forEach(
        (usage, secret) -> {
          ObjectNode json = Encoding.JSON.createObjectNode().put("user_id", id.toString());
          json.putArray("usage").add(usage.text());
          json.putObject("keys").put(SigningKey.id(secret.publicKey()), secret.publicKey());
          body.set(usage.text() + "_key", master.orElseThrow().sign(id, json));
        });
    return body;
  }
}
