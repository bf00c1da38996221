package dev.matrixops.plan.user;

import dev.matrixops.plan.credentials.Token;
import dev.matrixops.plan.credentials.TokenStep;
import java.util.List;
import java.util.Optional;

/** Says which revocations cost a device its keys. */
public final class DeviceLoss {
  private DeviceLoss() {}

  /** The device that goes with this step. One that gets a new session among {@code all} stays. */
  public static Optional<String> of(TokenStep step, List<TokenStep> all) {
    return step instanceof TokenStep.Revoke revoke && !isReplaced(revoke.token(), all)
        ? revoke.token().device()
        : Optional.empty();
  }

  private static boolean isReplaced(Token token, List<TokenStep> all) {
    return token.session() != null
        && all.stream()
            .anyMatch(
                step ->
                    step instanceof TokenStep.Publish publish
                        && token.isOn(publish.wanted().deviceId()));
  }
}
