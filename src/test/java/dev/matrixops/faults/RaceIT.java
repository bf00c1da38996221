package dev.matrixops.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Rule;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Somebody else acts while a pass is under way. */
class RaceIT extends FaultStory {
  @Test
  void followsASpecThatChangesDuringTheCreation() {
    Homeserver server = homeserver(QUIET);
    Resource bot = namespace().resource("MatrixUser", "bot");
    server
        .proxy()
        .once(
            Call.to("PUT", id("bot")),
            Fault.after(() -> bot.patchSpec("{displayName: Second, admin: false}")));

    bot("bot", MINTED, "{displayName: First, admin: true}");

    bot.awaitStatus(status -> status.path("observedGeneration").asInt() == 2);
    assertWorks(bot);
    assertThat(displayName("bot")).isEqualTo("Second");
    assertThat(flag("bot", "admin")).isFalse();
    assertThat(strayTokens(server)).isEmpty();
  }

  @Test
  void keepsAnAccountThatItSawItselfCreateThoughTheSpecAndTheAccountChangeAtOnce() {
    Homeserver server = homeserver(QUIET);
    Resource bot = namespace().resource("MatrixUser", "bot");
    Runnable meddle =
        () -> {
          bot.patchSpec("displayName: Second");
          synapse().putAccount(id("bot"), "displayname: Meddled");
        };
    Rule rule = server.proxy().once(Call.to("PUT", id("bot")), Fault.after(meddle));

    bot("bot", MINTED, "displayName: First");

    rule.awaitDone();
    assertThat(bot.awaitStatus(status -> true).at("/conditions/0/reason").asText())
        .isEqualTo("Synced");
    assertWorks(bot);
    assertThat(displayName("bot")).isEqualTo("Second");
  }

  @Test
  void doesNotDeactivateOnASpecThatWasRevertedDuringThePass() {
    Homeserver server = homeserver(QUIET);
    Resource person = user("person", "deactivated: false").awaitSynced();
    server
        .proxy()
        .once(
            Call.to("GET", id("person"))
                .and(any -> person.json().at("/spec/deactivated").asBoolean()),
            Fault.after(() -> person.patchSpec("deactivated: false")));

    person.patchSpec("deactivated: true");

    person.awaitStatus(status -> status.path("observedGeneration").asInt() == 3);
    assertThat(server.proxy().calls(Call.to("POST", "/deactivate/"))).isEmpty();
  }

  @Test
  void appliesThePolicyAndRevokesTheTokenOfAResourceThatIsDeletedDuringAPass() {
    Homeserver server = homeserver(QUIET);
    Map<String, Predicate<Call>> moments =
        Map.of(
            "creating", Call.to("PUT", id("creating")),
            "password", putOf("password", "password"),
            "minting", loginOf("minting"));

    moments.forEach(
        (name, moment) -> {
          Resource bot = namespace().resource("MatrixUser", name);
          Rule rule = server.proxy().once(moment, Fault.after(bot::delete));
          bot(name, MINTED, "deletionPolicy: Lock");
          rule.awaitDone();
          bot.awaitGone();
          assertThat(flag(name, "locked")).as(name).isTrue();
        });

    assertThat(IssuedToken.seenBy(server.proxy()))
        .isNotEmpty()
        .noneMatch(token -> IssuedToken.isAlive(synapse(), token.value()));
  }

  static Stream<Named<Fault>> replies() {
    return Stream.of(
        Named.of("arrives", Fault.none()), Named.of("is lost", Fault.forwardThen(Fault.drop())));
  }

  @ParameterizedTest
  @MethodSource("replies")
  void leavesTheAccountToAPersonWhoRegistersJustBeforeOurPutWhoseReply(Fault reply) {
    Homeserver server = homeserver(QUIET);
    server
        .proxy()
        .once(
            Call.to("PUT", id("person")),
            exchange -> {
              synapse().register(localpart("person"), "their own");
              reply.apply(exchange);
            });

    Resource late = bot("person", MINTED, "{admin: true, deletionPolicy: Erase}");

    assertThat(late.awaitReason("AdoptionRequired").message()).contains("somebody else");
    late.delete().awaitGone();
    assertThat(server.proxy().writes()).hasSize(1);
    assertThat(synapse().acceptsPassword(id("person"), "their own")).isTrue();
    assertThat(flag("person", "admin")).isFalse();
  }

  @Test
  void servesAResourceThatIsDeletedAndCreatedAgainAtOnce() {
    homeserver(QUIET);
    for (int round = 0; round < 10; round++) {
      user("same", "userId: ${ns}-brief-" + round).delete();
      Resource again = user("same", "userId: ${ns}-kept-" + round).awaitSynced();

      assertThat(again.status().path("userId").asText()).isEqualTo(id("kept-" + round));
      assertThat(again.status().path("origin").asText()).isEqualTo("Created");
      again.delete();
    }
  }

  @Test
  void givesNothingOfAPassToTheNamesakeThatReplacedItsResource() {
    Homeserver server = homeserver(QUIET);
    synapse().putAccount(id("person"), "displayname: Person");
    Resource same = namespace().resource("MatrixUser", "same");
    Runnable replace =
        () -> {
          same.delete();
          user("same", "{userId: '${ns}-person', displayName: Bot}");
        };
    server.proxy().once(Call.to("PUT", id("same")), Fault.after(replace));

    user("same", "displayName: Bot");

    assertThat(same.awaitReason("AdoptionRequired").status().has("origin")).isFalse();
    assertThat(displayName("person")).isEqualTo("Person");
  }
}
