package dev.matrixops.plan.signing;

import dev.matrixops.account.keys.Custody;
import dev.matrixops.account.keys.PublishedKeys;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserStatus.DeviceKeys;
import java.util.Optional;

/**
 * What is known about one MatrixUser's cross-signing.
 *
 * @param custody empty for whoever reads no Secrets
 * @param record what the status remembers
 */
public record SigningFacts(
    Optional<PublishedKeys> published, Optional<Custody> custody, Optional<DeviceKeys> record) {
  public static SigningFacts of(MatrixUser user) {
    return new SigningFacts(
        Optional.empty(), Optional.empty(), Optional.ofNullable(user.status().deviceKeys()));
  }

  public SigningFacts with(PublishedKeys now) {
    return new SigningFacts(Optional.of(now), custody, record);
  }

  public SigningFacts with(Custody now) {
    return new SigningFacts(published, Optional.of(now), record);
  }

  public SigningFacts with(DeviceKeys now) {
    return new SigningFacts(published, custody, Optional.of(now));
  }
}
