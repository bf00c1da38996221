package dev.matrixops.leavers;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.accounts.AccountStory;
import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Inbox;
import dev.matrixops.fixture.OwnOperator;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Room;
import dev.matrixops.fixture.Rule;
import dev.matrixops.fixture.Session;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.SynapseSetup;
import dev.matrixops.stack.Wait;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Somebody leaves, and perhaps comes back. */
class OffboardingIT extends AccountStory {
  private static final String PASSWORD = "the person's own";
  private static final String MANAGED = "managedRooms: ['#${ns}-*']\nliftOwnRateLimit: true\n";

  @Test
  @Tag(CORE)
  void takesEverythingAwayAndGivesTheRestOfTheSpecBack() {
    Homeserver server = homeserver(MANAGED);
    String operator = server.admin().userId();
    Session phone = synapse().register(localpart("ann"), PASSWORD);
    byHand("ann", "{admin: true, threepids: [{medium: email, address: '${ns}-ann@example.org'}]}");
    byHand("victim", "{}");
    Session minted =
        synapse()
            .session(
                phone
                    .http()
                    .post("/_synapse/admin/v1/users/" + Http.segment(id("victim")) + "/login", "{}")
                    .orFail()
                    .path("access_token")
                    .asText());
    Room board =
        Room.create(synapse(), localpart("board"), "")
            .admit(operator, 100)
            .add(id("ann"))
            .setLevel(id("ann"), 50);
    Room invited =
        Room.create(synapse(), localpart("invited"), "")
            .admit(operator, 100)
            .act("invite", id("ann"));
    Room level =
        Room.create(synapse(), localpart("level"), "").admit(operator, 100).setLevel(id("ann"), 50);
    Room declared = Room.create(synapse(), localpart("declared"), "").admit(operator, 100);
    Room unmanaged = Room.create(synapse(), "chat-" + localpart("x"), "").add(id("ann"));
    Resource ann =
        user(
                "ann",
                "{adopt: true, admin: true, displayName: Ann, accessToken: {secretName: token}, rooms: [{room: '%s'}]}"
                    .formatted(declared.alias()))
            .awaitSynced();
    Session bot = synapse().session(secret("token").get("accessToken"));

    ann.patchSpec("offboarded: true").awaitSynced();

    assertThat(flags("ann")).containsExactly("locked");
    assertThat(
            Stream.of(board, invited, level, declared, unmanaged)
                .map(room -> room.standing(id("ann"))))
        .containsExactly("leave 0", "leave 0", "none 0", "leave 0", "join 0");
    assertThat(displayName("ann")).isEqualTo("Ann");
    assertThat(addresses("ann")).hasSize(1);
    assertThat(namespace().kubectl("get", "mxu").out())
        .containsPattern("STATE +ADMIN(?s).* True +Synced +Offboarded +false");
    assertThat(said(ann, "Updated"))
        .contains("locked: false -> true", "admin: true -> false", "Generation 2, by ");
    assertThat(
            operator()
                .log()
                .lines()
                .filter(
                    line ->
                        line.contains(id("ann"))
                            && line.contains("locked: false -> true")
                            && line.contains("/_synapse/")))
        .singleElement()
        .asString()
        .contains("generation", "author");
    assertAtRest(server);

    ann.patchSpec("offboarded: null").awaitSynced();

    assertThat(flags("ann")).containsExactly("admin");
    assertThat(List.of(phone, minted, bot)).noneMatch(Session::works);
    assertThat(synapse().acceptsPassword(id("ann"), PASSWORD)).isTrue();
    assertThat(synapse().session(secret("token").get("accessToken")).works()).isTrue();
    assertThat(List.of(declared.standing(id("ann")), board.standing(id("ann"))))
        .containsExactly("join 0", "leave 0");
    assertThat(ann.status().has("offboarding")).isFalse();
  }

  @Test
  void nothingIsPushedOrMailedToALeaverWhoWasLockedBefore() {
    Inbox inbox = closeAfterwards(new Inbox());
    useOwnSynapse(SynapseSetup.standard().withConfig(inbox.config()));
    homeserver();
    Room chat = Room.create(synapse(), "chat", "preset: public_chat");
    // Synapse keeps a pusher in the letters that an admin typed, and the address in small ones.
    Map<String, String> addresses =
        Map.of("ann", "ann@example.org", "bob", "Bob@Example.org", "stays", "stays@example.org");
    addresses.forEach(
        (name, address) -> {
          byHand(
              name,
              "{password: secret, threepids: [{medium: email, address: %s}]}".formatted(address));
          inbox.subscribe(synapse().login(id(name), "secret"), "phone-of-" + name);
          chat.add(id(name));
        });
    List<Resource> leavers =
        Stream.of("ann", "bob")
            .map(name -> user(name, "{adopt: true, locked: true}").awaitSynced())
            .toList();

    leavers.forEach(leaver -> leaver.patchSpec("{locked: null, offboarded: true}").awaitSynced());

    Session sender = synapse().session(synapse().server().admin().token());
    sender.send(chat.id(), "The merger is on.").orFail();
    Wait.until(
        "the push and the mail to the one who stays",
        () -> inbox.pushes.toString().contains("The merger") && !inbox.mails.isEmpty());
    assertThat(inbox.pushes).allMatch(push -> push.contains("phone-of-stays"));
    assertThat(inbox.mails).allMatch(mail -> mail.contains("stays@"));
    for (String name : List.of("ann", "bob")) {
      assertThat(
              synapse()
                  .get("/v1/users/" + Http.segment(id(name)) + "/pushers")
                  .orFail()
                  .path("pushers"))
          .isEmpty();
      assertThat(addresses(name)).singleElement().asString().contains(name + "@example.org");
    }
    leavers.forEach(leaver -> leaver.patchSpec("offboarded: null").awaitSynced());
    assertThat(flags("ann")).as("the lock was not the offboarding's").containsExactly("locked");
  }

  @Test
  void aTruncatedExportIsHeldWholeAndAnApprovedOneCanBeReverted() {
    Homeserver server = homeserver("removalLimit: 2");
    List<String> names = List.of("ann", "bob", "cy");
    List<Resource> people =
        names.stream().map(name -> user(name, "deletionPolicy: Offboard").awaitSynced()).toList();

    people.forEach(Resource::delete);

    people.forEach(person -> person.awaitReason("RemovalHeld"));
    assertThat(names).allMatch(name -> flags(name).isEmpty());
    people.get(2).patchSpec("deletionPolicy: Retain").awaitGone();
    server.resource().annotate("matrixops.dev/approve-removals", "1");
    people.forEach(Resource::awaitGone);
    assertThat(names)
        .extracting(this::flags)
        .containsExactly(List.of("locked"), List.of("locked"), List.of());

    user("ann", "{adopt: true, deletionPolicy: Offboard}").awaitSynced();

    assertThat(flags("ann")).isEmpty();
    assertThat(server.resource().status().path("offboardingLocks"))
        .extracting(JsonNode::asText)
        .containsExactly(id("bob"));
    byHand("ann", "locked: true");
    people.get(0).awaitStatus(status -> status.path("state").asText().equals("Locked"));
    assertAtRest(server);
  }

  @Test
  void aDeletionTakesPlacesAndLevelsAwayButARenameDoesNot() {
    Homeserver server = homeserver(MANAGED);
    Room ops = Room.create(synapse(), localpart("ops"), "").admit(server.admin().userId(), 100);
    String spec =
        "{deletionPolicy: Offboard, rooms: [{room: '%s', powerLevel: 50}]}".formatted(ops.alias());
    Resource ann = user("ann", spec).awaitSynced();
    Resource bob = user("bob", spec).awaitSynced();
    user("robert", "{userId: '${ns}-bob', adopt: true}").awaitReason("Conflict");

    ann.delete();
    bob.delete();

    ann.awaitGone();
    assertThat(ops.standing(id("ann"))).isEqualTo("leave 0");
    assertThat(bob.awaitReason("RemovalHeld").message()).contains("another MatrixUser");
    assertThat(flags("bob")).isEmpty();
  }

  @Test
  void anOffboardingThatIsRevertedHalfWayRevivesNoSession() {
    Homeserver server = homeserver();
    Session stolen = synapse().register(localpart("ann"), PASSWORD);
    Rule failure =
        server
            .proxy()
            .always(
                Call.to("POST", "/delete_devices"), Fault.matrixError(500, "M_UNKNOWN", "Oops"));
    Resource ann = user("ann", "{adopt: true, offboarded: true}").awaitReason("Unreachable");

    ann.patchSpec("offboarded: null").awaitReason("Unreachable");
    assertThat(flags("ann")).containsExactly("locked");
    failure.remove();

    ann.awaitSynced();
    assertThat(flags("ann")).isEmpty();
    assertThat(stolen.works()).isFalse();
  }

  @Test
  @OwnOperator
  void aKillAfterEachWriteFinishesTheJob() {
    Homeserver server = homeserver(MANAGED);
    Room ops =
        Room.create(synapse(), localpart("ops"), "")
            .admit(server.admin().userId(), 100)
            .add(server.admin().userId());
    // The lock, the devices, the token to log out with, the logout, that token's end, and the kick.
    List<String> names = IntStream.rangeClosed(1, 6).mapToObj(writes -> "p" + writes).toList();
    Map<String, Session> sessions = new HashMap<>();
    List<Rule> stops = new ArrayList<>();
    List<Predicate<Call>> writes =
        Stream.of("/v2/users/", "/delete_devices", "/login", "/logout/all", "/logout", "/kick")
            .<Predicate<Call>>map(
                part ->
                    call ->
                        call.isWrite()
                            && (part.endsWith("/")
                                ? call.path().contains(part)
                                : call.path().endsWith(part)))
            .toList();
    server.resource().patchSpec("maxConcurrentRequests: 64").awaitReason("Connected");
    for (String name : names) {
      sessions.put(name, synapse().register(localpart(name), PASSWORD));
      ops.add(id(name)).setLevel(id(name), 10);
      stops.add(server.proxy().once(writes.get(stops.size()), Fault.forwardThen(Fault.hang())));
      user(name, "{adopt: true, offboarded: true}");
      stops.get(stops.size() - 1).awaitHits(1);
    }

    operator().kill();
    stops.forEach(Rule::remove);
    operator().start();

    for (String name : names) {
      Resource person = namespace().resource("MatrixUser", name).awaitSynced();
      assertThat(ops.standing(id(name))).isEqualTo("leave 0");
      person.patchSpec("offboarded: null").awaitSynced();
      assertThat(flags(name)).as(name).isEmpty();
      assertThat(sessions.get(name).works()).as(name).isFalse();
    }
  }

  @Test
  void deactivatesAtItsTimeUnderTheLimitAndCreatesNoLeaver() {
    Homeserver server = homeserver(NO_CHECKS + "\ndeactivationLimit: 0");
    assertThat(user("never", "offboarded: true").awaitSynced().status().path("state").asText())
        .isEqualTo("Absent");
    Resource ann = user("ann", "").awaitSynced();

    ann.patchSpec(
            "{offboarded: true, deactivateAfter: '%s'}".formatted(Instant.now().plusSeconds(5)))
        .awaitReason("DeactivationHeld");

    assertThat(flags("ann")).containsExactly("locked");
    server.resource().annotate("matrixops.dev/approve-deactivations", "1");
    assertThat(ann.awaitSynced().status().path("state").asText()).isEqualTo("Deactivated");
    assertThat(synapse().exists(id("never"))).isFalse();
  }

  @Test
  void observingSaysWhatIsLeftAndHowToEnforce() {
    Homeserver server = homeserver();
    synapse().register(localpart("ann"), PASSWORD);
    byHand("ann", "locked: true");

    Resource ann = user("ann", "{mode: Observe, offboarded: true}").awaitReason("Drifted");

    assertThat(ann.message()).contains("offboarded", "spec.mode: Enforce and spec.adopt: true");
    assertThat(server.proxy().writes()).isEmpty();
    ann.patchSpec("{mode: Enforce, adopt: true}").awaitSynced();
  }
}
