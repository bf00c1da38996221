package dev.matrixops.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.OwnOperator;
import dev.matrixops.fixture.Resource;
import dev.matrixops.stack.Wait;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** SIGKILL after each write, to Synapse or to Kubernetes, of each stage in a resource's life. */
@OwnOperator
class CrashIT extends FaultStory {
  /** More than the writes of the longest stage, which {@link #crashDuring} verifies. */
  private static final int BOTS = 16;

  private static final int LIMITS = 6;

  private Homeserver server;
  private WriteBarrier barrier;
  private List<Resource> bots;
  private List<Resource> limits;

  @Test
  void finishesACreationAnUpdateARotationAndADeletionWhereverItWasKilled() {
    newOperator("--log-level=debug").start();
    server =
        homeserver(
            """
            maxConcurrentRequests: 64
            deactivationLimit: 1000
            drift: {sweepInterval: 1h, fullCheckInterval: 1h}
            """);
    barrier = new WriteBarrier(server.proxy());
    closeAfterwards(AdmissionHook.onOperator(cluster(), namespace(), barrier::admits));
    bots =
        Stream.of("minted", "device").flatMap(kind -> numbered("MatrixUser", kind, BOTS)).toList();
    limits = numbered("UserRatelimit", "limit", LIMITS).toList();
    limits.forEach(limit -> synapse().putAccount(id(limit.name()), ""));

    create();
    update();
    rotate();
    delete();
  }

  @Test
  void keepsANewPersonWhereverItWasKilledThoughTheyLogInAndTheSpecChangesMeanwhile() {
    newOperator("--log-level=debug").start();
    barrier = new WriteBarrier(homeserver(QUIET).proxy());
    closeAfterwards(AdmissionHook.onOperator(cluster(), namespace(), barrier::admits));
    // A person takes five writes: the claim, the creation, its record, the lists and Ready.
    List<Resource> people = numbered("MatrixUser", "person", 4).toList();
    String address = "threepids: [{medium: email, address: '%s@%s'}]";
    barrier.raise();
    for (Resource person : people) {
      String own = localpart(person.name());
      user(
          person.name(),
          "{displayName: Person, externalIds: [{authProvider: oidc, externalId: %s}], %s}"
              .formatted(own, address.formatted(own, "example.org")));
    }
    Wait.until(
        "all to be parked", () -> people.stream().allMatch(barrier::hasParked), people::toString);
    operator().kill();
    barrier.lower();

    assertThat(synapse().account(id("person-04")).path("external_ids")).hasSize(1);
    synapse().putAccount(id("person-04"), "{password: their own, displayname: Renamed}");
    assertThat(synapse().acceptsPassword(id("person-04"), "their own")).isTrue();
    people.forEach(
        person -> person.patchSpec(address.formatted(localpart(person.name()), "example.com")));
    operator().start();

    for (Resource person : people) {
      assertThat(person.awaitSynced().status().path("origin").asText()).isEqualTo("Created");
      JsonNode account = synapse().account(id(person.name()));
      assertThat(account.findValuesAsText("address"))
          .containsExactly(localpart(person.name()) + "@example.com");
      assertThat(account.findValuesAsText("external_id")).containsExactly(localpart(person.name()));
    }
  }

  private void create() {
    barrier.raise();
    for (Resource bot : bots) {
      bot(bot.name(), mints(bot) ? MINTED : ON_DEVICE, "{admin: true, deletionPolicy: Lock}");
    }
    limits.forEach(limit -> ratelimit(limit.name(), "{messagesPerSecond: 1, burstCount: 10}"));
    crashDuring(this::synced);

    assertAllWork(10);
    assertThat(bots).allMatch(bot -> flag(bot.name(), "admin"));
  }

  private void update() {
    barrier.raise();
    for (Resource bot : bots) {
      bot.patchSpec(
          """
          displayName: Renamed
          admin: false
          threepids: [{medium: email, address: "%s@example.org"}]
          password: {generate: {secretName: %s-second-password}}
          accessToken: {%s}
          deletionPolicy: %s
          """
              .formatted(
                  localpart(bot.name()),
                  bot.name(),
                  mints(bot) ? "ttl: 48h" : "deviceName: Renamed",
                  mints(bot) ? "Erase" : "Lock"));
    }
    limits.forEach(limit -> limit.patchSpec("burstCount: 20"));
    crashDuring(this::synced);

    assertAllWork(20);
    for (Resource bot : bots) {
      JsonNode account = synapse().account(id(bot.name()));
      assertThat(account.path("displayname").asText()).isEqualTo("Renamed");
      assertThat(account.path("admin").asBoolean()).isFalse();
      assertThat(account.path("threepids")).hasSize(1);
    }
  }

  private void rotate() {
    Map<Resource, String> leaked = bots.stream().collect(Collectors.toMap(bot -> bot, this::token));
    barrier.raise();
    bots.forEach(bot -> secret(bot.name() + "-token").delete());
    crashDuring(
        () -> {
          Set<String> secrets = names(namespace().list("v1", "Secret").stream());
          return resource ->
              limits.contains(resource) || secrets.contains(resource.name() + "-token");
        });

    assertAllWork(20);
    assertThat(leaked.values()).noneMatch(token -> IssuedToken.isAlive(synapse(), token));
  }

  private void delete() {
    barrier.raise();
    all().forEach(Resource::delete);
    crashDuring(
        () -> {
          Set<String> left = names(stored());
          return resource -> !left.contains(resource.name());
        });

    assertThat(bots).allMatch(bot -> flag(bot.name(), mints(bot) ? "erased" : "locked"));
    assertThat(limits).allMatch(limit -> synapse().ratelimit(id(limit.name())).isEmpty());
    assertThat(namespace().list("v1", "Secret")).noneMatch(it -> it.path("data").has("ledger"));
    assertThat(strayTokens(server)).allMatch(token -> token.minted() && barrier.cutOff(token));
  }

  /** Each call of {@code look} reads the namespace, and tells which resources are done. */
  private void crashDuring(Supplier<Predicate<Resource>> look) {
    awaitEach(() -> look.get().or(barrier::hasParked));
    operator().kill();
    assertThat(List.of(bots.get(0), bots.get(BOTS))).allMatch(barrier::hasParked);
    assertThat(List.of(bots.get(BOTS - 1), bots.get(2 * BOTS - 1), limits.get(LIMITS - 1)))
        .as("the last of each kind, which must have room for all its writes")
        .noneMatch(barrier::hasParked);
    barrier.lower();
    operator().start();
    awaitEach(look);
  }

  private void awaitEach(Supplier<Predicate<Resource>> look) {
    List<Resource> waiting = new ArrayList<>(all());
    while (!waiting.isEmpty()) {
      Wait.until(
          "another resource to get there",
          () -> waiting.removeIf(look.get()),
          () -> waiting + "\n" + waiting.get(0).status() + "\n" + operator().tail(""));
    }
  }

  private void assertAllWork(int burst) {
    bots.forEach(this::assertWorks);
    assertThat(limits)
        .allMatch(
            limit -> synapse().ratelimit(id(limit.name())).path("burst_count").asInt() == burst);
    for (IssuedToken stray : strayTokens(server)) {
      assertThat(stray).matches(token -> token.minted() && barrier.cutOff(token));
      bots.stream()
          .filter(bot -> id(bot.name()).equals(stray.userId()))
          .forEach(bot -> bot.awaitEvent("TokenUnaccounted"));
    }
  }

  private Stream<Resource> numbered(String kind, String stem, int count) {
    return IntStream.rangeClosed(1, count)
        .mapToObj(number -> namespace().resource(kind, "%s-%02d".formatted(stem, number)));
  }

  private List<Resource> all() {
    return Stream.concat(bots.stream(), limits.stream()).toList();
  }

  private String token(Resource bot) {
    return secret(bot.name() + "-token").get("accessToken");
  }

  private static boolean mints(Resource bot) {
    return bot.name().startsWith("minted");
  }

  private Predicate<Resource> synced() {
    Set<String> synced =
        names(
            stored()
                .filter(
                    it ->
                        it.at("/status/observedGeneration").asInt()
                            == it.at("/metadata/generation").asInt())
                .filter(it -> it.at("/status/conditions/0/reason").asText().equals("Synced")));
    return resource -> synced.contains(resource.name());
  }

  private Stream<JsonNode> stored() {
    return Stream.of("MatrixUser", "UserRatelimit")
        .flatMap(kind -> namespace().list("matrixops.dev/v1alpha1", kind).stream());
  }

  private static Set<String> names(Stream<JsonNode> objects) {
    return objects.map(it -> it.at("/metadata/name").asText()).collect(Collectors.toSet());
  }
}
