package dev.matrixops.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.IdleRelay;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Rule;
import dev.matrixops.stack.Wait;
import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A write is sent only once, so it must not go out on a connection that has been closed. */
class IdleConnectionIT extends FaultStory {
  @ParameterizedTest
  @ValueSource(strings = {"locked: true", "accessToken: {secretName: token, ttl: 720h}"})
  void aWriteSucceedsBehindAProxyThatClosesIdleConnections(String change) {
    Homeserver server = draftHomeserver("default");
    IdleRelay relay = closeAfterwards(new IdleRelay(server.proxy(), Duration.ofSeconds(5)));
    server.apply(QUIET + "\nurl: " + relay.url()).awaitConnected();
    Resource other = user("other", "").awaitSynced();
    Resource bot = user("bot", "").awaitSynced();
    // Two reads at once take two connections. The first is then idle while the second waits.
    Rule first = server.proxy().once(Call.to("GET", id("other")), Fault.delay());
    Rule second = server.proxy().once(Call.to("GET", id("bot")), Fault.delay());
    other.reconcileNow();
    first.awaitHits(1);
    bot.patchSpec(change);
    second.awaitHits(1);
    first.remove();
    Wait.until("the idle connections to be closed", () -> relay.openConnections() == 1);

    second.remove();

    bot.awaitSynced();
    assertThat(bot.events()).noneMatch(event -> event.type().equals("Warning"));
    assertThat(
            operator()
                .metrics()
                .samples(
                    "matrixops_synapse_requests_seconds_count",
                    "homeserver",
                    server.metricLabel(),
                    "status",
                    "none"))
        .as("Requests that got no reply")
        .isEmpty();
  }
}
