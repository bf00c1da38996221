package dev.matrixops.plan.signing;

import dev.matrixops.account.keys.PublishedKeys;

/** The values of status.crossSigning. */
public enum SigningState {
  AWAITING_DEVICE("AwaitingDevice"),
  UNSIGNED("Unsigned"),
  SIGNED("Signed");

  private final String text;

  SigningState(String text) {
    this.text = text;
  }

  public static SigningState of(PublishedKeys keys) {
    if (keys.device().isEmpty()) {
      return AWAITING_DEVICE;
    }
    return keys.isDevice(PublishedKeys.Signature.VALID) ? SIGNED : UNSIGNED;
  }

  @Override
  public String toString() {
    return text;
  }
}
