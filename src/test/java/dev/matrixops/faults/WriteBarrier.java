package dev.matrixops.faults;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.FaultProxy;
import dev.matrixops.fixture.Resource;
import dev.matrixops.stack.Io;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Parks each resource after a different write, so that one kill is a crash at every step. The
 * resource {@code NAME-07} gets seven writes, to Kubernetes and Synapse together; its later ones
 * wait, and never land.
 */
final class WriteBarrier {
  private static final Pattern SUBJECT =
      Pattern.compile("(?:minted|device|limit|person)-([0-9]{2})");

  private final FaultProxy proxy;
  private final Set<String> unstored = ConcurrentHashMap.newKeySet();
  private volatile Round round;

  private static final class Round {
    final Map<String, Integer> writes = new ConcurrentHashMap<>();
    final Set<String> parked = ConcurrentHashMap.newKeySet();
    final Queue<Call> lastToLand = new ConcurrentLinkedQueue<>();
    final CountDownLatch over = new CountDownLatch(1);
  }

  WriteBarrier(FaultProxy proxy) {
    this.proxy = proxy;
    proxy.always(
        Call::isWrite,
        exchange -> {
          if (admits(describe(exchange.call()), Optional.of(exchange.call()))) {
            Fault.none().apply(exchange);
          }
        });
  }

  /** Starts to count. */
  void raise() {
    round = new Round();
  }

  /** Fails the writes that wait, and lets all later ones through. */
  void lower() {
    Round ended = round;
    round = null;
    ended.over.countDown();
    ended.lastToLand.forEach(
        call -> IssuedToken.of(call).ifPresent(token -> unstored.add(token.value())));
  }

  boolean hasParked(Resource resource) {
    return round.parked.contains(resource.name());
  }

  /** Whether the operator died between asking for this token and its next write. */
  boolean cutOff(IssuedToken token) {
    return unstored.contains(token.value());
  }

  /** For an {@link AdmissionHook}. */
  boolean admits(String objectName) {
    return admits(objectName, Optional.empty());
  }

  private boolean admits(String description, Optional<Call> call) {
    Round current = round;
    Matcher subject = SUBJECT.matcher(description);
    if (current == null || !subject.find()) {
      return true;
    }
    int left =
        Integer.parseInt(subject.group(1)) - current.writes.merge(subject.group(), 1, Integer::sum);
    if (left == 0) {
      call.ifPresent(current.lastToLand::add);
    } else if (left < 0) {
      current.parked.add(subject.group());
      Io.get(() -> current.over.await(2, TimeUnit.MINUTES));
    }
    return left >= 0;
  }

  /** A logout names its user only by the token. */
  private String describe(Call call) {
    if (!call.path().endsWith("/logout")) {
      return call.path() + call.body();
    }
    return IssuedToken.seenBy(proxy).stream()
        .filter(token -> token.value().equals(call.token()))
        .map(IssuedToken::userId)
        .collect(Collectors.joining());
  }
}
