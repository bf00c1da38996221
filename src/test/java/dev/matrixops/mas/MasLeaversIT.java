package dev.matrixops.mas;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.RoomRecord;
import dev.matrixops.fixture.Session;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.MasAdmin;
import dev.matrixops.stack.Wait;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Rooms, leavers and incidents under MAS. */
class MasLeaversIT extends MasStory {
  private static final String MANAGED = "{managedRooms: ['#${ns}-*'], liftOwnRateLimit: true}";

  @Test
  void aGroupGivesARoomAndTakesItAway() {
    Homeserver server = connect(MANAGED);
    Resource ann = user("ann", "groups: [eng]\n" + TOKEN).awaitSynced();
    Resource eng =
        matrixRoom(
                "eng",
                "{name: Eng, unlisted: Remove, members: [{group: eng, powerLevel: 50}, {user:"
                    + " '${ns}-typo'}]}")
            .awaitReason("UserNotFound");
    RoomRecord room = RoomRecord.of(synapse(), eng);
    assertThat(room.standing(id("ann"))).isEqualTo("join 50");
    mounted("token").send(room.id(), "Hello").orFail();

    ann.patchSpec("groups: []");

    room.awaitStanding(id("ann"), "leave 0");
    assertBothAtRest(server);
  }

  @Test
  void anOffboardingEndsEverySessionAndPusherForGood() {
    Homeserver server = connect(MANAGED);
    Session login = person("ann");
    String personal =
        mas().token(localpart("ann"), MasAdmin.CLIENT_SCOPE, MasAdmin.DEVICE_SCOPE + "LAPTOP");
    Resource ann =
        user(
                "ann",
                "{adopt: true, admin: true, groups: [eng], threepids: [{medium: email, address:"
                    + " '${ns}-ann@example.org'}]}")
            .awaitSynced();
    RoomRecord room =
        RoomRecord.of(
            synapse(), matrixRoom("eng", "members: [{group: eng, powerLevel: 50}]").awaitSynced());
    synapse()
        .sql(
            "INSERT INTO pushers (id, user_name, profile_tag, kind, app_id, app_display_name,"
                + " device_display_name, pushkey, ts, data) VALUES (?, ?, '', 'email', 'm.email',"
                + " '', '', ?, 0, '{}')",
            Integer.MAX_VALUE,
            id("ann"),
            email("ann"));

    ann.patchSpec("offboarded: true").awaitSynced();

    assertThat(
            Stream.of("personal", "compat", "oauth2", "user")
                .flatMap(kind -> sessions(kind, "ann").stream()))
        .isEmpty();
    assertThat(inMas("ann").path("admin").asBoolean()).isFalse();
    assertThat(logsIn("ann", STRONG)).isFalse();
    assertThat(room.standing(id("ann"))).isEqualTo("leave 0");
    assertThat(
            synapse()
                .get("/v1/users/" + Http.segment(id("ann")) + "/pushers")
                .orFail()
                .path("pushers"))
        .isEmpty();
    assertThat(emailsInMas("ann")).containsExactly(email("ann"));
    assertBothAtRest(server);

    ann.patchSpec("offboarded: null").awaitSynced();

    assertThat(List.of(login.token(), personal)).noneMatch(mas()::accepts);
    assertThat(login.works()).isFalse();
    assertThat(logsIn("ann", STRONG)).isTrue();
    room.awaitStanding(id("ann"), "join 50");
  }

  @Test
  void aLogoutSparesTheResourcesOwnSession() {
    Homeserver server = connect();
    Session stolen = person("bot");
    assertThat(stolen.works()).isTrue();
    Resource bot = user("bot", "adopt: true\n" + TOKEN).awaitSynced();
    Session own = mounted("token");
    own.uploadKeys().orFail();

    bot.patchSpec("logoutAt: '2026-01-01T00:00:00Z'").awaitSynced();

    assertThat(stolen.works()).isFalse();
    awaitDeviceSync("bot");
    assertSends(own);
    assertThat(own.hasKeys()).isTrue();
    assertBothAtRest(server);
  }

  @Test
  void aRotationEndsTheOperatorsTokenAndKeepsItsAccount() {
    Homeserver server = connect(MANAGED);
    Map<String, String> leaked = secret("default-operator-admin").data();
    Resource room = matrixRoom("ops", "").awaitSynced();
    user("bot", TOKEN).awaitSynced();

    server
        .resource()
        .annotate("matrixops.dev/rotate-credentials", "incident-1")
        .awaitEvent("CredentialsRotated");

    assertThat(mas().accepts(leaked.get("accessToken"))).isFalse();
    Wait.until(
        "Synapse to refuse the token", () -> !synapse().session(leaked.get("accessToken")).works());
    assertThat(secret("default-operator-admin").get("userId")).isEqualTo(leaked.get("userId"));
    room.patchSpec("name: Still ours").awaitSynced();
    assertSends(mounted("token"));
    assertBothAtRest(server);
  }
}
