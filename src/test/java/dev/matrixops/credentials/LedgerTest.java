package dev.matrixops.credentials;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.plan.DesiredToken;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class LedgerTest {
  private static final Instant ISSUED = Instant.parse("2026-01-01T00:00:00Z");
  private static final Instant EXPIRY = ISSUED.plus(Duration.ofHours(3));
  private static final Ledger.Token MINTED =
      new Ledger.Token("minted-token", ISSUED.toEpochMilli(), EXPIRY.toEpochMilli(), null);
  private static final Ledger.Token ON_DEVICE =
      new Ledger.Token("device-token", ISSUED.toEpochMilli(), null, "BOT");
  private static final Ledger BOTH =
      new Ledger("@bot:example.org", "http://synapse", "token", List.of(MINTED, ON_DEVICE), null);

  @Test
  void aMintedTokenIsDueAfterTwoThirdsOfItsLife() {
    Instant due = ISSUED.plus(Duration.ofHours(2));

    assertThat(MINTED.renewal()).contains(due);
    assertThat(MINTED.needsReplacing(hours(3), due.minusMillis(1))).isFalse();
    assertThat(MINTED.needsReplacing(hours(3), due)).isTrue();
  }

  @Test
  void aMintedTokenIsDueAtOnceWhenTheTtlChanges() {
    assertThat(MINTED.needsReplacing(hours(2), ISSUED)).isTrue();
    assertThat(MINTED.needsReplacing(hours(4), ISSUED)).isTrue();
  }

  @Test
  void aFractionOfAMillisecondIsNoChangeOfTheTtl() {
    var ttl = new DesiredToken.Expiring("token", Duration.ofHours(3).plusNanos(500_000));

    assertThat(MINTED.needsReplacing(ttl, ISSUED)).isFalse();
  }

  @Test
  void aDevicesTokenIsNeverDue() {
    assertThat(ON_DEVICE.renewal()).isEmpty();
    assertThat(ON_DEVICE.needsReplacing(device("BOT"), Instant.MAX)).isFalse();
  }

  @Test
  void aTokenServesOnlyItsOwnKindAndDevice() {
    List<DesiredToken> all = List.of(hours(1), device("BOT"), device("OTHER"));

    assertThat(all).filteredOn(MINTED::serves).containsExactly(hours(1));
    assertThat(all).filteredOn(ON_DEVICE::serves).containsExactly(device("BOT"));
  }

  @Test
  void anExpiredTokenCountsAsLiveWhileSynapsesClockMayLag() {
    assertThat(BOTH.live(EXPIRY.plus(Duration.ofMinutes(4)))).containsExactly(MINTED, ON_DEVICE);
    assertThat(BOTH.live(EXPIRY.plus(Duration.ofMinutes(5)))).containsExactly(ON_DEVICE);
  }

  @Test
  void printingALedgerShowsNoToken() {
    assertThat(BOTH.toString()).doesNotContain("minted-token", "device-token");
  }

  private static DesiredToken hours(int ttl) {
    return new DesiredToken.Expiring("token", Duration.ofHours(ttl));
  }

  private static DesiredToken device(String id) {
    return new DesiredToken.OnDevice("token", id, Optional.empty());
  }
}
