package dev.matrixops.plan.credentials;

import java.util.Optional;
import okio.ByteString;

/**
 * A way into an account: a device in Synapse, or a session in MAS.
 *
 * @param id MAS's ID for the session, or nothing for a device
 */
public record LiveSession(String id, Optional<String> device) {
  public static LiveSession ofDevice(String deviceId) {
    return new LiveSession("", Optional.of(deviceId));
  }

  public boolean isDevice() {
    return id.isEmpty();
  }

  /** Whether the token would end with it. */
  public boolean carries(Token token) {
    return (isDevice() || token.sessionId().isEmpty())
        ? device.isPresent() && token.isOn(device)
        : token.sessionId().equals(Optional.of(id));
  }

  /** Short enough for a status, whatever a client calls its device. */
  public String digest() {
    return ByteString.encodeUtf8(id + " " + device.orElse("")).sha256().hex().substring(0, 12);
  }
}
