package dev.matrixops.drift;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.OwnOperator;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Rule;
import dev.matrixops.fixture.Story;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/**
 * The full checks that need nothing but the account, and so run without a pass. On a shared
 * operator, another test's homeserver could cause a review, which plans the checks anew.
 */
@OwnOperator
class FullCheckIT extends Story {
  private static final Predicate<Call> SINGLE = call -> call.path().contains("/v2/users/");

  @Test
  void checksAPersonAgainAndAgainWithoutAPassUntilAnAddressDrifts() {
    Homeserver server = homeserver();
    String address = namespace().name() + "@example.org";
    Resource person =
        user("person", "threepids: [{medium: email, address: " + address + "}]").awaitSynced();
    server.awaitSweeps(2);
    double passes = userPasses();
    server.proxy().forget();

    server.proxy().awaitCalls(2, SINGLE);
    assertThat(userPasses()).isPositive().isEqualTo(passes);

    synapse().putAccount(id("person"), "threepids: []");
    person.awaitEvent("DriftCorrected");
    assertThat(synapse().account(id("person")).at("/threepids/0/address").asText())
        .isEqualTo(address);
  }

  @Test
  void aFullCheckThatCannotReadTheAccountSaysSoAndIsNotTheLast() {
    Homeserver server = homeserver();
    Resource person = user("person", "suspended: false").awaitSynced();

    Rule broken = server.proxy().always(SINGLE, Fault.answer(500, "{\"errcode\": \"M_UNKNOWN\"}"));
    person.awaitReason("Unreachable");
    broken.remove();

    person.awaitSynced();
    server.proxy().forget();
    server.proxy().awaitCalls(2, SINGLE);
  }

  @Test
  void aFullCheckWaitsAsLongAsSynapseAsks() {
    Homeserver server = homeserver();
    user("person", "suspended: false").awaitSynced();
    server.awaitSweeps(2);
    Duration delay = Duration.ofSeconds(4);
    Predicate<Call> limited = call -> call.reply().filter(it -> it.status() == 429).isPresent();

    server.proxy().always(SINGLE, Fault.rateLimited(delay));
    server.proxy().awaitCalls(2, limited);

    List<Call> reads = server.proxy().calls(limited);
    assertThat(reads.get(1).time()).isAfter(reads.get(0).time().plus(delay));
  }

  @Test
  void anAccountWhoseReadHangsHoldsUpTheCheckOfNoOther() {
    Homeserver server = homeserver();
    List<Resource> people =
        IntStream.range(0, 10).mapToObj(n -> user("p" + n, "threepids: []")).toList();
    people.forEach(Resource::awaitSynced);
    server.awaitSweeps(3);
    AtomicReference<String> slow = new AtomicReference<>();
    Predicate<Call> firstRead = SINGLE.and(call -> slow.compareAndSet(null, call.path()));
    Rule hanging = server.proxy().once(firstRead, Fault.delay()).awaitHits(1);
    server.proxy().forget();

    List<Resource> others =
        people.stream().filter(person -> !slow.get().endsWith(id(person.name()))).toList();
    for (Resource other : others) {
      String address = localpart(other.name()) + "@example.org";
      synapse()
          .putAccount(id(other.name()), "threepids: [{medium: email, address: " + address + "}]");
    }
    others.forEach(other -> other.awaitEvent("DriftCorrected"));

    Predicate<Call> again = call -> call.path().equals(slow.get());
    assertThat(server.proxy().calls(again)).as("reads after the one that hangs").isEmpty();
    hanging.remove();
    server.proxy().awaitCalls(2, again);
  }

  private double userPasses() {
    return operator().metrics().sum("matrixops_reconcile_seconds_count", "kind", "MatrixUser");
  }
}
