package dev.matrixops.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class TenureTest {
  private final AtomicLong nanos = new AtomicLong();
  private final Tenure tenure = new Tenure(true, nanos::get);

  @Test
  void aRenewalCountsFromWhenItWasSent() {
    assertThat(tenure.isValid()).isFalse();

    tenure.renew(Duration.ofNanos(10), () -> nanos.addAndGet(9));
    assertThat(tenure.isValid()).isTrue();

    nanos.incrementAndGet();
    assertThatThrownBy(tenure::check).hasMessageContaining("no longer holds the lease");
  }
}
