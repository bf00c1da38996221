package dev.matrixops.plan.signing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.account.UserId;
import dev.matrixops.account.keys.Custody;
import dev.matrixops.account.keys.PublishedKeys;
import dev.matrixops.account.keys.Usage;
import dev.matrixops.api.MatrixUserStatus.DeviceKeys;
import dev.matrixops.stack.Json;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SigningPlannerTest {
  private static final SigningPlanner PLANNER =
      new SigningPlanner(new UserId("bot", "x"), "identity", "BOT");

  /** The keys A are the ones that count. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          false | NOTHING_YET        | -       | CREATE_RECOVERY_KEY CREATE_IDENTITY
          false |                    | A       | CREATE_RECOVERY_KEY CREATE_IDENTITY SIGN_DEVICE
          false | FULL               | A       | CREATE_IDENTITY SIGN_DEVICE
          false | KEY_MISSING        | A       |
          true  | FULL               | A:VALID |
          true  | FULL               | A:STALE | REPLACE_SELF_SIGNING_KEY SIGN_DEVICE
          true  | FULL               | B:STALE |
          true  | FULL               | B       |
          true  | INCOMPLETE         | A       | REPLACE_SELF_SIGNING_KEY SIGN_DEVICE
          true  | INCOMPLETE         | A:VALID |
          true  | INCOMPLETE         | B       |
          true  | INCOMPLETE         | -       |
          true  | STORAGE_LOST       | A:VALID | RESTORE_STORAGE
          true  | KEY_MALFORMED      | A       |
          true  | KEY_WRONG          | A:STALE |
          true  | MASTER_KEY_MISSING | A       |
          """)
  void writesOnlyWhatIsMissing(
      boolean hasIdentity, Custody custody, String device, String expected) {
    DeviceKeys record = DeviceTrust.after(Optional.empty(), "BOT", keys(true, "A"), Duration.ZERO);

    assertThat(PLANNER.steps(keys(hasIdentity, device), Optional.ofNullable(custody), record))
        .map(SigningStep::name)
        .containsExactly(expected == null ? new String[0] : expected.split(" "));
  }

  /**
   * Each word is a look at the device: its keys, or a dash for none. One with "token/" comes before
   * a new token, and one with "late/" long after it. The verdict is on the last keys.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          token/- - A                                | true
          token/- late/- late/A                      | true
          token/- A B                                | false
          token/- A - B                              | false
          token/- A B A                              | true
          token/- A B:VALID                          | true
          token/- A token/- B:STALE                  | true
          token/- A token/A A B                      | true
          token/- A token/A A B C                    | false
          token/- A token/A late/A late/B            | false
          token/- A B token/B B                      | false
          token/- A token/B B                        | false
          token/- A B token/B late/B late/C          | true
          A                                          | true
          A B                                        | false
          A:STALE                                    | false
          """)
  void onlyTheFirstKeysUnderATokenCount(String looks, boolean trusted) {
    Optional<DeviceKeys> record = Optional.empty();
    PublishedKeys keys = keys(true, "-");
    for (String look : looks.split(" ")) {
      keys = keys(true, look.substring(look.indexOf('/') + 1));
      record =
          Optional.of(
              look.startsWith("token/")
                  ? DeviceTrust.beforeNewToken(record, "BOT", keys)
                  : DeviceTrust.after(
                      record, "BOT", keys, Duration.ofHours(look.startsWith("late/") ? 1 : 0)));
    }

    assertThat(PLANNER.distrust(keys, record.orElseThrow()).isEmpty()).isEqualTo(trusted);
  }

  @Test
  void aNewDeviceIdDoesNotVouchForKeysThatTheDeviceHadBefore() {
    DeviceKeys old = DeviceTrust.after(Optional.empty(), "OLD", keys(true, "A"), Duration.ZERO);
    PublishedKeys found = keys(true, "B");

    DeviceKeys record = DeviceTrust.beforeNewToken(Optional.of(old), "BOT", found);

    assertThat(
            PLANNER.distrust(
                found, DeviceTrust.after(Optional.of(record), "BOT", found, Duration.ZERO)))
        .isPresent();
  }

  private static PublishedKeys keys(boolean hasIdentity, String device) {
    return new PublishedKeys(
        hasIdentity ? Map.of(Usage.MASTER, "master") : Map.of(),
        Optional.of(device)
            .filter(any -> !any.equals("-"))
            .map(
                any ->
                    new PublishedKeys.Device(
                        Json.object("keys", Json.object("ed25519:BOT", device.substring(0, 1))),
                        PublishedKeys.Signature.valueOf(
                            device.contains(":") ? device.substring(2) : "NONE"))));
  }
}
