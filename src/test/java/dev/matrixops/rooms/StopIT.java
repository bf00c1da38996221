package dev.matrixops.rooms;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.OwnOperator;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Room;
import dev.matrixops.fixture.Rule;
import dev.matrixops.stack.Wait;
import java.time.Duration;
import org.junit.jupiter.api.Test;

@OwnOperator
class StopIT extends RoomStory {
  @Test
  void aStopWaitsForAWriteOfLevelsAndAuditsIt() {
    manage("");
    Room ops = open("ops");
    Resource ann = user("ann", rooms(in(ops))).awaitSynced();
    Rule write = server.proxy().once(Call.to("PUT", "m.room.power_levels"), Fault.delay());
    ann.patchSpec(rooms(at(ops, 50)));
    write.awaitHits(1);

    operator().signal("TERM");

    // An operator that has nothing to wait for is gone sooner than this.
    Wait.atMost(Duration.ofSeconds(10))
        .alias("the operator to wait")
        .during(Duration.ofSeconds(4))
        .until(operator()::isAlive);
    write.remove();
    assertThat(operator().awaitExit()).isZero();
    assertThat(ops.level(id("ann"))).isEqualTo(50);
    assertThat(operator().tail("Wrote to Synapse")).contains("power_levels");
  }
}
