package dev.matrixops.controller.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Name;
import dev.matrixops.plan.pass.Trigger;
import dev.matrixops.queue.Priority;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Wait;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class SchedulerTest {
  private static final Duration SOON = Duration.ofMillis(10);
  private static final MatrixUser USER =
      new KubernetesSerialization()
          .convertValue(
              Json.of("{metadata: {namespace: a, name: b, uid: c}, spec: {userId: b}}"),
              MatrixUser.class);

  private final ScheduledThreadPoolExecutor timer = new ScheduledThreadPoolExecutor(1);
  private final Scheduler scheduler = new Scheduler(null, timer, timer, Clock.systemUTC());

  @AfterEach
  void stop() {
    timer.shutdownNow();
  }

  @Test
  void aBatchCheckIsRepeatedUnlessAPassHasSetAnAlarmMeanwhile() {
    scheduler.planNext(USER, Optional.of(SOON));
    awaitDueCheck();
    scheduler.repeatCheck(USER, SOON);
    awaitDueCheck();

    scheduler.wakeAt(USER, Optional.of(Instant.now().plus(Duration.ofHours(1))));
    var alarmOfThePass = timer.getQueue().peek();
    scheduler.repeatCheck(USER, Duration.ofDays(1));

    assertThat(timer.getQueue()).containsExactly(alarmOfThePass);
  }

  @Test
  void aReviewNeitherDropsNorHastensTheRetryOfABatchCheck() {
    scheduler.history(USER).begin(USER, Priority.CHANGE, Instant.now());
    scheduler.planNext(USER, Optional.of(SOON));
    awaitDueCheck();
    scheduler.retryCheck(USER, Duration.ofHours(1));

    Trigger review = scheduler.history(USER).begin(USER, Priority.REVIEW, Instant.now());
    scheduler.planNext(USER, Optional.of(Duration.ofDays(365)));

    assertThat(review.checkOwed()).isTrue();
    assertThat(review.backingOff()).isTrue();
    assertThat(timer.getQueue())
        .map(alarm -> (ScheduledFuture<?>) alarm)
        .filteredOn(alarm -> !alarm.isCancelled())
        .singleElement()
        .satisfies(alarm -> assertThat(alarm.getDelay(TimeUnit.MINUTES)).isBetween(55L, 60L));
  }

  @Test
  void thereIsRoomBesideTheQueueOnlyWhileLeadingAndInALaneThatIsNotFull() {
    Name homeserver = USER.homeserver();
    scheduler.admit(homeserver, 1);
    assertThat(scheduler.hasRoom(homeserver)).isFalse();

    scheduler.activate();
    assertThat(scheduler.hasRoom(homeserver)).isTrue();

    scheduler.admit(homeserver, 0);
    assertThat(scheduler.hasRoom(homeserver)).isFalse();
  }

  private void awaitDueCheck() {
    Wait.until("a due check", () -> scheduler.takeDueChecks().contains(Name.of(USER)));
  }
}
