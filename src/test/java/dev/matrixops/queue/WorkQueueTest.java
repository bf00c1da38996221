package dev.matrixops.queue;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class WorkQueueTest {
  private final Deque<String> offers = new ArrayDeque<>();
  private final WorkQueue<String> queue = new WorkQueue<>(offers::add);

  @Test
  void changesGoFirstAndTheNewestOfThemBeforeTheOthers() {
    queue.add("check", "a", "", Priority.CHECK);
    queue.add("older", "a", "", Priority.CHANGE);
    queue.add("newer", "a", "", Priority.CHANGE);
    assertThat(offers).as("a lane starts closed").isEmpty();

    assertThat(runAll("a")).containsExactly("newer", "older", "check");
  }

  @Test
  void anImportStarvesNeitherAnotherTeamNorARepair() {
    queue.add("drift", "a", "", Priority.DRIFT);
    queue.add("edit", "a", "team-b", Priority.CHANGE);
    IntStream.range(0, 100).forEach(n -> queue.add("import" + n, "a", "team-a", Priority.CHANGE));

    assertThat(runAll("a").subList(0, 4)).contains("edit", "drift");
  }

  @Test
  void anImportThatKeepsArrivingDoesNotBuryAnotherAuthorsChange() {
    queue.add("single", "a", "team-a", "person", Priority.CHANGE);
    IntStream.range(0, 100)
        .forEach(n -> queue.add("import" + n, "a", "team-a", "gitops", Priority.CHANGE));

    assertThat(runAll("a").subList(0, 2)).contains("single");
  }

  @Test
  void aTeamWinsNoTurnsByNamingManyAuthors() {
    IntStream.range(0, 100)
        .forEach(n -> queue.add("import" + n, "a", "team-a", "tool" + n, Priority.CHANGE));
    queue.add("edit", "a", "team-b", Priority.CHANGE);

    assertThat(runAll("a").subList(0, 2)).contains("edit");
  }

  @Test
  void aBacklogFollowsAFreshChangeAndGoesAheadOfChecks() {
    queue.add("check", "a", "", Priority.CHECK);
    queue.add("older", "a", "", Priority.BACKLOG);
    queue.add("newer", "a", "", Priority.BACKLOG);
    queue.add("fresh", "a", "", Priority.CHANGE);

    assertThat(runAll("a")).containsExactly("fresh", "older", "newer", "check");
  }

  @Test
  void aChangeFromBeforeARestartWaitsForNeitherAnOldImportNorANewOne() {
    IntStream.range(0, 100).forEach(n -> queue.add("old" + n, "a", "team-a", Priority.BACKLOG));
    queue.add("edit", "a", "team-b", Priority.BACKLOG);
    IntStream.range(0, 100).forEach(n -> queue.add("new" + n, "a", "team-a", Priority.CHANGE));

    assertThat(runAll("a").subList(0, 8)).contains("edit");
  }

  @Test
  void aFullLaneDoesNotHoldUpAnother() {
    queue.resize("hung", 2);
    queue.resize("well", 2);
    IntStream.range(0, 200).forEach(n -> queue.add("hung" + n, "hung", "", Priority.CHANGE));
    queue.add("well", "well", "", Priority.CHECK);

    assertThat(offers).containsExactly("hung0", "hung1", "well");
  }

  @Test
  void requestsThatArriveDuringAPassMakeOneMorePassAtTheHighestPriority() {
    queue.resize("a", 5);
    queue.add("key", "a", "", Priority.CHECK);
    queue.begin(offers.remove());
    queue.add("key", "a", "", Priority.DRIFT);
    queue.add("key", "a", "", Priority.REVIEW);
    assertThat(offers).isEmpty();

    queue.end("key");

    assertThat(queue.begin(offers.remove())).contains(Priority.DRIFT);
    queue.end("key");
    assertThat(offers).isEmpty();
  }

  @Test
  void anOfferThatIsLostIsRepeatedAndOneThatIsRemovedFreesItsPlace() {
    queue.resize("a", 1);
    queue.add("lost", "a", "", Priority.CHECK);
    queue.add("next", "a", "", Priority.CHECK);

    queue.repeatOffers();
    queue.remove("lost");

    assertThat(offers).containsExactly("lost", "lost", "next");
    assertThat(queue.begin("lost")).isEmpty();
  }

  @Test
  void drainingWaitsForWhatRunsAndBeginsNothing() throws InterruptedException {
    queue.resize("a", 2);
    queue.add("running", "a", "", Priority.CHECK);
    queue.add("offered", "a", "", Priority.CHECK);
    queue.begin("running");

    assertThat(queue.drain(Duration.ZERO)).isFalse();
    queue.end("running");

    assertThat(queue.drain(Duration.ZERO)).isTrue();
    assertThat(queue.begin("offered")).isEmpty();
  }

  @Test
  void backOffDoublesUpToItsCapAndNeverGivesUp() {
    Backoff backoff = new Backoff(Duration.ofSeconds(4), Duration.ofSeconds(60));
    assertThat(backoff.after(1)).isBetween(Duration.ofSeconds(3), Duration.ofSeconds(4));
    assertThat(backoff.after(3)).isBetween(Duration.ofSeconds(12), Duration.ofSeconds(16));
    assertThat(backoff.after(Integer.MAX_VALUE))
        .isBetween(Duration.ofSeconds(45), Duration.ofSeconds(60));
  }

  private List<String> runAll(String lane) {
    queue.resize(lane, 1);
    List<String> order = new ArrayList<>();
    for (String key = offers.poll(); key != null; key = offers.poll()) {
      order.add(key);
      queue.begin(key);
      queue.end(key);
    }
    return order;
  }
}
