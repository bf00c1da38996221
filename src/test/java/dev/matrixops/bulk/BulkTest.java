package dev.matrixops.bulk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BulkTest {
  private static final List<Integer> MANY = IntStream.range(0, 1000).boxed().toList();

  private final List<String> progress = new ArrayList<>();
  private Instant now = Instant.EPOCH;
  private final Bulk bulk = new Bulk(2, () -> now, progress::add);

  @Test
  void keepsTheOrderWhenALaterItemEndsFirst() {
    CompletableFuture<Void> thirdHasBegun = new CompletableFuture<>();

    List<Integer> results =
        bulk.map(
            "items",
            List.of(1, 2, 3),
            item -> {
              if (item == 1) {
                thirdHasBegun.join();
              } else if (item == 3) {
                thirdHasBegun.complete(null);
              }
              return item;
            });

    assertThat(results).containsExactly(1, 2, 3);
    assertThat(progress).isEmpty();
  }

  @Test
  void staysOnlyALittleAheadAndEndsAtTheFirstFailure() {
    AtomicInteger begun = new AtomicInteger();
    RuntimeException failure = new IllegalStateException();

    assertThatThrownBy(
            () ->
                bulk.map(
                    "items",
                    MANY,
                    item -> {
                      begun.incrementAndGet();
                      throw failure;
                    }))
        .isSameAs(failure);
    assertThat(begun).hasValueLessThanOrEqualTo(16);
  }

  @Test
  void saysNothingOfWorkThatIsOver() {
    bulk.forEach("people", List.of(1), item -> item, result -> now = now.plusSeconds(3));

    assertThat(progress).isEmpty();
  }

  @Test
  void saysHowFarLongWorkIs() {
    bulk.forEach("accounts", MANY, item -> item, result -> now = now.plusMillis(5));

    assertThat(progress).containsExactly("Read 400 of 1000 accounts", "Read 800 of 1000 accounts");
  }
}
