package dev.matrixops.plan.signing;

import dev.matrixops.account.keys.PublishedKeys;
import dev.matrixops.account.keys.PublishedKeys.Signature;
import dev.matrixops.api.MatrixUserStatus.DeviceKeys;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Decides which keys are the bot's own. Whoever has the token can upload keys, so only the first
 * that appear under a new token count.
 */
public final class DeviceTrust {
  /**
   * Under MAS a device keeps its keys through a rotation. If the bot has made no others after this
   * long, it is not going to, and the next would be a stranger's.
   */
  private static final Duration TIME_FOR_NEW_KEYS = Duration.ofHours(1);

  private DeviceTrust() {}

  /** What to remember before a token is issued: keys that are there by now did not come from it. */
  public static DeviceKeys beforeNewToken(
      Optional<DeviceKeys> record, String deviceId, PublishedKeys keys) {
    String trusted =
        record
            .filter(old -> old.deviceId().equals(deviceId))
            .orElseGet(() -> atFirstSight(record, deviceId, keys))
            .trusted();
    return new DeviceKeys(deviceId, trusted, true, fingerprint(keys));
  }

  /** What to remember once these keys have been seen, with a token of this age. */
  public static DeviceKeys after(
      Optional<DeviceKeys> record, String deviceId, PublishedKeys keys, Duration tokenAge) {
    DeviceKeys old =
        record
            .filter(any -> any.deviceId().equals(deviceId))
            .orElseGet(() -> atFirstSight(record, deviceId, keys));
    if (!(areNew(old, keys) || trusts(old, keys) || keys.isDevice(Signature.VALID))) {
      return old;
    }
    String found = fingerprint(keys);
    return awaits(old) && !areNew(old, keys) && tokenAge.compareTo(TIME_FOR_NEW_KEYS) < 0
        ? new DeviceKeys(deviceId, found, true, found)
        : new DeviceKeys(deviceId, found, null, null);
  }

  public static boolean awaits(DeviceKeys record) {
    return Boolean.TRUE.equals(record.awaited());
  }

  /** Whether these are the keys that the record waits for. */
  public static boolean areNew(DeviceKeys record, PublishedKeys keys) {
    return awaits(record)
        && keys.device().isPresent()
        && !Objects.equals(record.earlier(), fingerprint(keys));
  }

  static boolean trusts(DeviceKeys record, PublishedKeys keys) {
    return keys.device().isPresent() && Objects.equals(record.trusted(), fingerprint(keys));
  }

  /**
   * Whoever adds the field vouches for the keys that the device has then, unless a signature shows
   * that they have replaced others.
   */
  private static DeviceKeys atFirstSight(
      Optional<DeviceKeys> record, String deviceId, PublishedKeys keys) {
    if (keys.device().isEmpty() || record.isPresent()) {
      return new DeviceKeys(deviceId, null, true, fingerprint(keys));
    }
    return new DeviceKeys(
        deviceId, keys.isDevice(Signature.STALE) ? null : fingerprint(keys), null, null);
  }

  private static @Nullable String fingerprint(PublishedKeys keys) {
    return keys.device().map(PublishedKeys.Device::fingerprint).orElse(null);
  }
}
