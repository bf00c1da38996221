package dev.matrixops.controller.rooms;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Name;
import dev.matrixops.plan.Grant;
import dev.matrixops.plan.rooms.RoomPolicy;
import dev.matrixops.plan.rooms.RoomRequest;
import dev.matrixops.plan.rooms.RoomStep;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class LevelQueueTest {
  private Instant now = Instant.parse("2026-01-01T00:00:00Z");
  private final LevelQueue queue = new LevelQueue(() -> now);

  @Test
  void aSteadyStreamIsWrittenAsOneBatchAtTheLongestWait() {
    for (int second = 0; second < 120; second++) {
      add("user-" + second, 0, 50);
      assertThat(queue.begin()).isEmpty();
      now = now.plusSeconds(1);
    }
    add("last", 0, 50);

    assertThat(queue.begin()).hasSize(121);
  }

  @Test
  void aDemotionDoesNotWaitForAnImport() {
    add("promoted", 0, 50);
    add("demoted", 50, 0);
    now = now.plusSeconds(5);

    queue.during(
        () -> assertThat(queue.begin()).extracting(item -> item.step().to()).containsExactly(0L));
  }

  @Test
  void aLevelThatIsTakenBackIsNotWritten() {
    add("ann", 0, 50);
    add("bob", 0, 60);
    now = now.plusSeconds(1);

    assertThat(queue.takeBack(new Name("matrix", "ann")).levels()).isPresent();
    assertThat(queue.begin()).extracting(item -> item.step().to()).containsExactly(60L);
  }

  private void add(String name, long from, long to) {
    MatrixUser user = new MatrixUser();
    user.setMetadata(new ObjectMetaBuilder().withNamespace("matrix").withName(name).build());
    var request =
        new RoomRequest(
            new UserId(name, "x"),
            List.of(),
            List.of(),
            new RoomPolicy(List.of(), false, Grant.TRUSTED),
            new UserId("op", "x"));
    queue.add(
        new PendingLevels(user, request, 1, false, now),
        new RoomStep(RoomStep.Kind.SET_LEVEL, "!a", "!a", from, to),
        false);
  }
}
