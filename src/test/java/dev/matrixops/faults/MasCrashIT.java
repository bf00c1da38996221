package dev.matrixops.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.FaultProxy;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.OwnOperator;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Rule;
import dev.matrixops.fixture.Session;
import dev.matrixops.mas.MasStory;
import dev.matrixops.stack.MasAdmin;
import dev.matrixops.stack.Wait;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** SIGKILL after each write, to MAS, Synapse or Kubernetes, of each stage in a resource's life. */
@OwnOperator
class MasCrashIT extends MasStory {
  /** More than the writes of the longest stage, which {@link #crashDuring} verifies. */
  private static final int BOTS = 26;

  private static final Pattern OBJECT = Pattern.compile("/api/admin/v1(/[a-z2-]+/[0-9A-Z]{26}).*");

  private WriteBarrier barrier;
  private List<Resource> bots;

  @Test
  void finishesACreationAnUpdateARotationAndADeletionWhereverItWasKilled() {
    prepare("device", BOTS);

    create();
    update();
    rotate();
    delete();
  }

  @Test
  void keepsANewPersonWhereverItWasKilled() {
    prepare("person", 9);
    barrier.raise();
    for (Resource person : bots) {
      user(
          person.name(),
          """
          displayName: Person
          threepids: [{medium: email, address: "${ns}-%1$s@example.org"}]
          externalIds: [{authProvider: Keycloak, externalId: "${ns}-%1$s"}]
          """
              .formatted(person.name()));
    }

    crashDuring(MasCrashIT::isSynced);

    for (Resource person : bots) {
      assertThat(person.status().path("origin").asText()).isEqualTo("Created");
      assertThat(addresses(person.name())).containsExactly(email(person.name()));
      assertThat(emailsInMas(person.name())).containsExactly(email(person.name()));
      assertThat(subjectsInMas(person.name())).containsExactly(localpart(person.name()));
    }
  }

  @Test
  void makesOneServiceAccountWhereverItWasKilled() {
    List<Homeserver> servers = new ArrayList<>();
    List<FaultProxy> proxies = new ArrayList<>();
    List<Rule> parked = new ArrayList<>();
    for (String write : List.of("/users", "/personal-sessions")) {
      for (Fault fault : List.of(Fault.hang(), Fault.forwardThen(Fault.hang()))) {
        FaultProxy proxy = closeAfterwards(FaultProxy.to(mas().server().url()));
        parked.add(proxy.once(Call.to("POST", write), fault));
        proxies.add(proxy);
        servers.add(
            draftHomeserver("s" + servers.size())
                .applyUnder(mas().server(), proxy.url(), NO_CHECKS));
      }
    }
    operator();
    parked.forEach(rule -> rule.awaitHits(1));

    operator().restart();

    for (int i = 0; i < servers.size(); i++) {
      String own =
          localpartOf(
              servers.get(i).awaitConnected().resource().status().path("adminUserId").asText());
      assertThat(proxies.get(i).calls(call -> call.json().has("username")))
          .allMatch(call -> call.json().path("username").asText().equals(own));
      assertThat(mas().sessions("personal", own)).hasSize(1);
    }
  }

  private void prepare(String stem, int count) {
    newOperator("--log-level=debug").start();
    Homeserver server = connect("maxConcurrentRequests: 64\ndeactivationLimit: 1000\n" + NO_CHECKS);
    barrier = new WriteBarrier(server.proxy());
    masProxy()
        .always(
            MAS_WRITE,
            exchange -> {
              if (barrier.admits(username(exchange.call()))) {
                Fault.none().apply(exchange);
              }
            });
    closeAfterwards(AdmissionHook.onOperator(cluster(), namespace(), barrier::admits));
    bots =
        IntStream.rangeClosed(1, count)
            .mapToObj(n -> namespace().resource("MatrixUser", "%s-%02d".formatted(stem, n)))
            .toList();
  }

  private void create() {
    barrier.raise();
    for (Resource bot : bots) {
      user(
          bot.name(),
          """
          displayName: Bot
          admin: true
          threepids: [{medium: email, address: "${ns}-%1$s@example.org"}]
          externalIds: [{authProvider: Keycloak, externalId: "${ns}-%1$s"}]
          password: {generate: {secretName: %1$s-password}}
          accessToken: {secretName: %1$s-token}
          deletionPolicy: Erase
          """
              .formatted(bot.name()));
    }
    crashDuring(MasCrashIT::isSynced);

    for (Resource bot : bots) {
      assertWorks(bot, "-password");
      assertThat(inMas(bot.name()).path("admin").asBoolean()).isTrue();
      assertThat(addresses(bot.name())).containsExactly(email(bot.name()));
      assertThat(subjectsInMas(bot.name())).containsExactly(localpart(bot.name()));
    }
  }

  private void update() {
    barrier.raise();
    for (Resource bot : bots) {
      mas().token(localpart(bot.name()), MasAdmin.CLIENT_SCOPE, MasAdmin.SYNAPSE_ADMIN_SCOPE);
      bot.patchSpec(
          """
          displayName: Renamed
          admin: false
          threepids: [{medium: email, address: "${ns}-%1$s@example.com"}]
          externalIds: []
          password: {generate: {secretName: %1$s-second-password}}
          """
              .formatted(bot.name()));
    }
    crashDuring(MasCrashIT::isSynced);

    for (Resource bot : bots) {
      assertWorks(bot, "-second-password");
      assertThat(displayName(bot.name())).isEqualTo("Renamed");
      assertThat(addresses(bot.name())).containsExactly(localpart(bot.name()) + "@example.com");
      assertThat(subjectsInMas(bot.name())).isEmpty();
      assertThat(values(sessions("personal", bot.name()), "scope"))
          .noneMatch(scope -> scope.contains("admin"));
    }
  }

  private void rotate() {
    List<String> leaked = bots.stream().map(bot -> token(bot).token()).toList();
    barrier.raise();
    bots.forEach(bot -> secret(bot.name() + "-token").delete());
    crashDuring(bot -> secret(bot.name() + "-token").exists() && isSynced(bot));

    bots.forEach(bot -> assertWorks(bot, "-second-password"));
    assertThat(leaked).noneMatch(mas()::accepts);
  }

  private void delete() {
    barrier.raise();
    bots.forEach(Resource::delete);
    crashDuring(bot -> !bot.exists());

    for (Resource bot : bots) {
      Wait.untilAsserted(() -> assertThat(flags(bot.name())).contains("erased"));
      assertThat(sessions("personal", bot.name())).isEmpty();
    }
    assertThat(namespace().list("v1", "Secret")).noneMatch(it -> it.path("data").has("ledger"));
  }

  private void crashDuring(Predicate<Resource> isDone) {
    awaitEach(isDone.or(barrier::hasParked));
    operator().kill();
    assertThat(bots.get(0)).matches(barrier::hasParked);
    assertThat(bots.get(bots.size() - 1))
        .as("the last, which must have room for all its writes")
        .matches(bot -> !barrier.hasParked(bot));
    barrier.lower();
    operator().start();
    awaitEach(isDone);
  }

  private void awaitEach(Predicate<Resource> test) {
    for (Resource bot : bots) {
      Wait.until(
          bot + " to get there",
          () -> test.test(bot),
          () -> bot.status() + "\n" + operator().tail(bot.name()));
    }
  }

  /** The account is still the resource's own, its Secrets work, and it has no other session. */
  private void assertWorks(Resource bot, String passwordSuffix) {
    assertThat(bot.status().path("origin").asText()).as("origin of %s", bot).isEqualTo("Created");
    assertThat(logsIn(bot.name(), secret(bot.name() + passwordSuffix).get("password"))).isTrue();
    assertThat(token(bot).userId()).isEqualTo(id(bot.name()));
    Wait.untilAsserted(
        () -> assertThat(sessions("personal", bot.name())).as("sessions of %s", bot).hasSize(1));
    assertThat(mas().accepts(token(bot).token())).isTrue();
  }

  private Session token(Resource bot) {
    return mounted(bot.name() + "-token");
  }

  /** Whose account a write to MAS is about. It names that by an ID, in its path or its body. */
  private String username(Call write) {
    Matcher path = OBJECT.matcher(write.path());
    JsonNode about = path.matches() ? MasAdmin.object(mas().get(path.group(1))) : write.json();
    if (!about.has("username")) {
      String user = about.path("user_id").asText(about.path("actor_user_id").asText());
      about = MasAdmin.object(mas().get("/users/" + user));
    }
    return about.path("username").asText();
  }

  private static boolean isSynced(Resource bot) {
    JsonNode stored = bot.json();
    return stored.at("/status/observedGeneration").asInt()
            == stored.at("/metadata/generation").asInt()
        && stored.at("/status/conditions/0/reason").asText().equals("Synced");
  }
}
