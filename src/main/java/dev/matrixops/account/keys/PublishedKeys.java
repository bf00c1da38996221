package dev.matrixops.account.keys;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.account.UserId;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import okio.ByteString;

/**
 * The public keys that the server shows for an account and one of its devices.
 *
 * @param identity those that the master key vouches for. Only the account itself sees its
 *     user-signing key.
 */
public record PublishedKeys(Map<Usage, String> identity, Optional<Device> device) {
  public static final PublishedKeys NONE = new PublishedKeys(Map.of(), Optional.empty());

  /** What the present self-signing key has to do with a device's keys. */
  public enum Signature {
    NONE,
    VALID,
    /**
     * It signed earlier keys under that device's ID. Synapse keeps that signature, and takes no
     * second.
     */
    STALE
  }

  /** A device's keys, as it uploaded them. */
  public record Device(JsonNode json, Signature signature) {
    /** Covers all that a signature would, so that nothing can be slipped in beside the keys. */
    public String fingerprint() {
      return ByteString.of(Encoding.canonical(Encoding.signable(json)))
          .sha256()
          .hex()
          .substring(0, 32);
    }
  }

  /** Picks one account and device out of the reply to a query for keys. */
  public static PublishedKeys of(JsonNode reply, UserId id, String deviceId) {
    Map<Usage, String> identity = new EnumMap<>(Usage.class);
    for (Usage usage : Usage.values()) {
      JsonNode key = reply.path(usage.text() + "_keys").path(id.toString());
      if (key.isObject()
          && (usage == Usage.MASTER
              || SigningKey.hasSigned(key, id, identity.getOrDefault(Usage.MASTER, "")))) {
        identity.put(
            usage, key.path("keys").valueStream().findFirst().map(JsonNode::asText).orElse(""));
      }
    }
    JsonNode device = reply.path("device_keys").path(id.toString()).path(deviceId);
    return new PublishedKeys(
        identity,
        device.path("keys").isObject()
            ? Optional.of(
                new Device(
                    device, signature(device, id, identity.getOrDefault(Usage.SELF_SIGNING, ""))))
            : Optional.empty());
  }

  public boolean hasIdentity() {
    return identity.containsKey(Usage.MASTER);
  }

  public boolean isDevice(Signature signature) {
    return device.filter(found -> found.signature() == signature).isPresent();
  }

  private static Signature signature(JsonNode device, UserId id, String selfSigningKey) {
    if (SigningKey.signatureOn(device, id, selfSigningKey).isMissingNode()) {
      return Signature.NONE;
    }
    return SigningKey.hasSigned(device, id, selfSigningKey) ? Signature.VALID : Signature.STALE;
  }
}
