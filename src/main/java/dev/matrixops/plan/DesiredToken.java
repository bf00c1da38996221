package dev.matrixops.plan;

import java.time.Duration;
import java.util.Optional;

/** The access token that a spec asks for. */
public sealed interface DesiredToken {
  String secretName();

  /** One that the admin mints, and replaces before it expires. */
  record Expiring(String secretName, Duration ttl) implements DesiredToken {}

  /** One from a real login. */
  record OnDevice(String secretName, String deviceId, Optional<String> deviceName)
      implements DesiredToken {}
}
