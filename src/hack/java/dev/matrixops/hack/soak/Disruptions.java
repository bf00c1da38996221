package dev.matrixops.hack.soak;

import dev.matrixops.faults.LateLimit;
import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.FaultProxy;
import dev.matrixops.fixture.Rule;
import dev.matrixops.stack.OperatorProcess;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;

/** Bad replies, hanging requests, outages and kills. */
final class Disruptions {
  private static final Map<String, Fault> FAULTS =
      new TreeMap<>(
          Map.of(
              "dropped request", Fault.drop(),
              "lost reply", Fault.forwardThen(Fault.drop()),
              "truncated reply", Fault.truncate(),
              "429", Fault.rateLimited(Duration.ofMillis(500)),
              "429 after the write", new LateLimit(),
              "500", Fault.matrixError(500, "M_UNKNOWN", "Internal server error"),
              "504 after the write", Fault.forwardThen(Fault.html(504)),
              "HTML with 200", Fault.html(200),
              "HTML with 404", Fault.html(404)));

  private final Servers servers;
  private final OperatorProcess operator;
  private final Dice dice;
  private final Tally tally;
  private final List<Instant> cuts = new ArrayList<>();

  Disruptions(Servers servers, OperatorProcess operator, Dice dice, Tally tally) {
    this.servers = servers;
    this.operator = operator;
    this.dice = dice;
    this.tally = tally;
  }

  /** Spoils one of the next few requests: any, a write, or a request for a token. */
  void spoilAReply() {
    String name = dice.pick(List.copyOf(FAULTS.keySet()));
    Predicate<Call> forToken = Call.to("POST", "/log").or(Call.to("POST", "/personal-sessions"));
    List<Predicate<Call>> targets = List.of(Call.any(), Call::isWrite, Call::isWrite, forToken);
    // Only Synapse answers 429 to a write that it has saved.
    FaultProxy proxy =
        FAULTS.get(name) instanceof LateLimit ? servers.proxy : dice.pick(servers.proxies());
    proxy.nth(
        1 + dice.below(4),
        dice.pick(targets),
        exchange -> {
          tally.count("faults: " + name);
          FAULTS.get(name).apply(exchange);
        });
  }

  /** One of the next reads gets no answer until all is calm. */
  void hangARead() {
    dice.pick(servers.proxies()).nth(1 + dice.below(4), call -> !call.isWrite(), Fault.hang());
    tally.count("faults: hanging read");
  }

  /** Holds these requests to Synapse until all is calm. */
  Rule hold(Predicate<Call> calls) {
    tally.count("faults: hanging room or list");
    return servers.proxy.always(calls, Fault.delay());
  }

  void beginOutage() {
    dice.pick(servers.proxies()).down();
    cuts.add(Instant.now());
    tally.count("faults: outage");
  }

  void endOutage() {
    servers.proxies().forEach(FaultProxy::up);
  }

  void kill() {
    operator.kill();
    cuts.add(Instant.now());
    operator.launch();
    tally.count("faults: SIGKILL");
  }

  void calm() {
    servers.proxies().forEach(FaultProxy::heal);
    endOutage();
    operator.awaitReady();
  }

  /** When the operator or all of its connections died. */
  List<Instant> cuts() {
    return cuts;
  }
}
