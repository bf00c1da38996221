package dev.matrixops.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.stack.Wait;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SlotsTest {
  private final CompletableFuture<Void> answer = new CompletableFuture<>();

  @AfterEach
  void answerAll() {
    answer.complete(null);
  }

  @ParameterizedTest(name = "a limit from {0} to {1} lets {2} rooms and {3} lock through")
  @CsvSource({"4, 8, 4, 1", "4, 4, 3, 1", "8, 8, 7, 1", "3, 3, 2, 1", "2, 2, 2, 0", "1, 1, 1, 0"})
  void roomsThatHangLeaveOneSlotWithinTheCeiling(int least, int most, int rooms, int locks) {
    Slots slots = new Slots(least, most, null);

    assertThat(IntStream.range(0, 10).filter(room -> isSent(slots, Workload.room("!" + room))))
        .hasSize(rooms);
    assertThat(IntStream.range(0, 3).filter(lock -> isSent(slots, Workload.ACCOUNTS)))
        .hasSize(locks);
  }

  /** Starts a request that gets no answer, and says whether it got a slot. */
  private boolean isSent(Slots slots, Workload workload) {
    AtomicBoolean sent = new AtomicBoolean();
    Call call = Call.get("/").in(workload);
    Thread thread =
        new Thread(
            () ->
                slots.holding(
                    call,
                    false,
                    Optional.empty(),
                    () -> {
                      sent.set(true);
                      return answer.join();
                    }));
    thread.start();
    Wait.until(
        "the request to be sent or to wait",
        () -> sent.get() || thread.getState() == Thread.State.TIMED_WAITING);
    return sent.get();
  }
}
