package dev.matrixops.plan.signing;

import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.account.keys.Custody;
import dev.matrixops.account.keys.PublishedKeys;
import dev.matrixops.account.keys.PublishedKeys.Signature;
import dev.matrixops.api.MatrixUserStatus.DeviceKeys;
import dev.matrixops.api.Reason;
import dev.matrixops.plan.Difference;
import dev.matrixops.plan.Refusal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Decides what spec.crossSigning takes. The operator and the plan command both ask here. No step
 * replaces a master key or a secret storage.
 *
 * @param secretName the Secret of the recovery key
 * @param deviceId the only device that is signed
 */
public record SigningPlanner(UserId id, String secretName, String deviceId) {
  /** {@code custody} is taken to be in order if it is not known. */
  public List<SigningStep> steps(PublishedKeys keys, Optional<Custody> custody, DeviceKeys record) {
    if (custody.flatMap(this::conflict).isPresent()) {
      return List.of();
    }
    Custody held = custody.orElse(keys.hasIdentity() ? Custody.FULL : Custody.NOTHING_YET);
    boolean signs = DeviceTrust.trusts(record, keys) && !keys.isDevice(Signature.VALID);
    List<SigningStep> steps = new ArrayList<>();
    if (held == Custody.NOTHING_YET) {
      steps.add(SigningStep.CREATE_RECOVERY_KEY);
    }
    if (!keys.hasIdentity()) {
      steps.add(SigningStep.CREATE_IDENTITY);
    }
    if (held == Custody.STORAGE_LOST) {
      steps.add(SigningStep.RESTORE_STORAGE);
    }
    // That costs the other devices their signatures, so it takes a device that needs it.
    if (signs && (held == Custody.INCOMPLETE || keys.isDevice(Signature.STALE))) {
      steps.add(SigningStep.REPLACE_SELF_SIGNING_KEY);
    }
    if (signs) {
      steps.add(SigningStep.SIGN_DEVICE);
    }
    return steps;
  }

  /** Why the recovery key is of no use. */
  public Optional<Refusal> conflict(Custody custody) {
    String secret = "the Secret " + secretName;
    String cause =
        switch (custody) {
          case KEY_MISSING ->
              id
                  + " has a cross-signing identity or a secret storage already, and "
                  + secret
                  + " does not exist or has no recovery key. Check spec.crossSigning.secretName.";
          case KEY_MALFORMED ->
              "What "
                  + secret
                  + " holds is not a recovery key for "
                  + id
                  + ", or has a typing error. For an account without an identity, delete it to get"
                  + " a new one.";
          case KEY_WRONG ->
              "The recovery key in " + secret + " does not open the secret storage of " + id + ".";
          case MASTER_KEY_MISSING ->
              "The recovery key in "
                  + secret
                  + " does not lead to the master key that "
                  + id
                  + " has now.";
          case NOTHING_YET, STORAGE_LOST, INCOMPLETE, FULL -> "";
        };
    return cause.isEmpty()
        ? Optional.empty()
        : Optional.of(
            new Refusal(
                Reason.CROSS_SIGNING_CONFLICT,
                cause
                    + " Put the account's recovery key there, under the key recoveryKey. If it is"
                    + " lost, reset the identity in a client such as Element, which warns every"
                    + " contact, and use the new one."));
  }

  /** Why the device's keys are not signed. */
  public Optional<Refusal> distrust(PublishedKeys keys, DeviceKeys record) {
    if (keys.device().isEmpty() || DeviceTrust.trusts(record, keys)) {
      return Optional.empty();
    }
    String cause =
        DeviceTrust.awaits(record)
            ? " has keys from before its present token, which may be somebody else's."
            : " has new keys under the same token, so the bot has lost its crypto store, or"
                + " somebody else has the token.";
    // A rotation under the same ID works too, but a contact's client may cling to the old keys.
    return Optional.of(
        new Refusal(
            Reason.DEVICE_KEYS_CHANGED,
            "The device "
                + deviceId
                + " of "
                + id
                + cause
                + " Restore the store, or give spec.accessToken.deviceId a new value, and start the"
                + " bot with an empty store."));
  }

  /** For a resource that only observes. */
  public Optional<Difference> difference(PublishedKeys keys) {
    if (!keys.hasIdentity()) {
      return Optional.of(new Difference(Field.CROSS_SIGNING, "an identity", "none"));
    }
    return SigningState.of(keys) == SigningState.UNSIGNED
        ? Optional.of(
            new Difference(Field.CROSS_SIGNING, deviceId + " signed", deviceId + " unsigned"))
        : Optional.empty();
  }

  /** A worker may show old keys for a moment, so this is tried again. */
  public Refusal withoutEffect() {
    return new Refusal(
        Reason.REJECTED,
        "Synapse accepted cross-signing keys or a signature for "
            + id
            + ", but does not show them. If that lasts, see its log.",
        Optional.of(Duration.ZERO));
  }
}
