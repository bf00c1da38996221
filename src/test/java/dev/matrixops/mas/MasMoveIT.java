package dev.matrixops.mas;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Namespace;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Session;
import dev.matrixops.stack.MasAdmin;
import dev.matrixops.stack.MasServer;
import dev.matrixops.stack.MasSetup;
import dev.matrixops.stack.SynapseSetup;
import dev.matrixops.stack.Wait;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class MasMoveIT extends MasStory {
  private static final String ON_DEVICE =
      """
      password: {generate: {secretName: %1$s-password}}
      accessToken: {secretName: %1$s, deviceId: BOT}
      """;

  private static final List<String> ON_DEVICES = List.of("device", "early-device", "late-device");
  private static final List<String> MINTED = List.of("minted", "early-minted", "late-minted");

  @Test
  void aServerMovesToMasAndOnlyAuthChanges() {
    useOwnSynapse(SynapseSetup.standard());
    Homeserver server = draftHomeserver("default").bootstrap("").awaitConnected();
    ON_DEVICES.forEach(name -> user(name, ON_DEVICE.formatted(name)));
    MINTED.forEach(name -> user(name, "accessToken: {secretName: %s}".formatted(name)));
    user(
        "staff", "{admin: true, threepids: [{medium: email, address: '${ns}-staff@example.org'}]}");
    namespace().all("MatrixUser").forEach(Resource::awaitSynced);
    Session oldDevice = mounted("device");
    Session oldMinted = mounted("minted");
    Session lateDevice = mounted("late-device");
    Session oldOperator = mounted("default-operator-admin");
    oldDevice.uploadKeys().orFail();

    server.proxy().down();
    synapse().server().moveToMas();
    copyAsSyn2masDoes(oldOperator);
    server.proxy().up();

    assertThat(resource("staff").awaitReason("Unsupported").message()).contains("auth.mas");
    assertSends(oldDevice);
    resource("early-minted").delete().awaitGone();
    resource("early-device").delete().awaitGone();
    resource("early-device").awaitEvent("CleanupSkipped");

    server.applyUnder(mas().server(), masProxy().url(), "").awaitConnected();

    Session newDevice = successor("device", oldDevice);
    assertThat(newDevice.deviceId()).isEqualTo("BOT");
    assertSends(newDevice);
    assertSends(successor("minted", oldMinted));
    assertThat(namespace().all("MatrixUser"))
        .allMatch(it -> it.awaitSynced().status().path("origin").asText().equals("Created"));
    assertThat(logsIn("device", secret("device-password").get("password"))).isTrue();
    assertThat(mas().accepts(oldOperator.token())).isFalse();
    assertBothAtRest(server);

    resource("late-minted").delete().awaitGone();
    resource("late-device").delete().awaitGone();
    assertThat(mas().accepts(lateDevice.token())).isFalse();

    secret("device").delete();
    Session rotated = successor("device", newDevice);
    awaitRevoked(oldDevice);
    awaitRevoked(newDevice);
    // The session that lost its token ends only once its successor is in the Secret.
    Wait.untilAsserted(() -> assertThat(sessions("personal", "device")).hasSize(1));
    assertBothAtRest(server);
    assertThat(rotated.hasKeys()).isTrue();
  }

  @Test
  void aTokenFromBeforeTheMoveEndsWithTheTenantsGrantAlsoDuringALock() {
    useOwnSynapse(SynapseSetup.standard());
    Namespace team = newNamespace("team");
    String tenants = "tenants: [{namespaces: ['${ns}-team'], localparts: ['${ns}-team-*']}]";
    Homeserver server = homeserver(tenants);
    Map<String, String> old = new HashMap<>();
    for (String name : List.of("team-open", "team-locked")) {
      team.user(name, ON_DEVICE.formatted(name) + "homeserverRef: {namespace: '${ns}'}")
          .awaitSynced();
      old.put(name, team.secret(name).get("accessToken"));
      synapse().session(old.get(name)).uploadKeys().orFail();
    }
    server.resource().pause().awaitReason("Paused");
    synapse().server().moveToMas();
    old.forEach(
        (name, token) -> {
          mas().create(localpart(name));
          mas().server().carryOver(localpart(name), "BOT", token, false);
        });
    server.applyUnder(mas().server(), masProxy().url(), tenants).resource().resume();
    old.forEach((name, token) -> team.secret(name).awaitChange("accessToken", token));
    inMas("team-locked", "lock", "");
    assertThat(mas().accepts(old.get("team-open"))).isTrue();

    server.resource().patchSpec("tenants: null");

    old.keySet().forEach(name -> team.secret(name).resource().awaitGone());
    inMas("team-locked", "unlock", "");
    assertThat(old.values()).noneMatch(mas()::accepts);
    awaitDeviceSync("team-open");
    String next =
        mas().token(localpart("team-open"), MasAdmin.CLIENT_SCOPE, MasAdmin.DEVICE_SCOPE + "BOT");
    assertThat(synapse().session(next).hasKeys()).isTrue();
  }

  @Test
  void makesNoAccountInAMasThatTheMigrationHasNotFilled() {
    useOwnSynapse(SynapseSetup.standard());
    Homeserver server = homeserver();
    server.resource().pause().awaitReason("Paused");
    synapse().server().moveToMas();
    MasServer mas = mas().server();
    MasSetup setup = mas.setup();
    mas.stop();
    mas.useDatabase("blank");
    mas.start(setup);

    server.applyUnder(mas, masProxy().url(), "").resource().resume();

    assertThat(server.resource().awaitReason("Unauthorized").message()).contains("migration");
    assertThat(new MasAdmin(mas).list("/users")).isEmpty();
  }

  @Test
  void aRegistrationSecretUnderMasPointsToTheWayIn() {
    Homeserver server = draftHomeserver("default").bootstrap("");

    assertThat(server.resource().awaitReason("Unsupported").message()).contains("auth.mas");

    server.applyUnder(mas().server(), masProxy().url(), "").awaitConnected();
    server.bootstrap("");
    String own = localpartOf(secret("default-operator-admin").get("userId"));
    for (String session : values(mas().sessions("personal", own), "id")) {
      mas().post("/personal-sessions/" + session + "/revoke", "").orFail();
    }

    assertThat(server.resource().awaitReason("Unsupported").message()).contains("auth.mas");
  }

  /** It copies passwords, and the tokens of devices. It drops those that an admin minted. */
  private void copyAsSyn2masDoes(Session operator) {
    String own = secret("default-operator-admin").get("username");
    mas().create(own);
    mas().act(own, "set-admin", "admin: true").orFail();
    String device = synapse().deviceIds(synapse().server().userId(own)).get(0);
    mas().server().carryOver(own, device, operator.token(), true);
    for (String name : ON_DEVICES) {
      mas().create(localpart(name));
      mas().setPassword(localpart(name), secret(name + "-password").get("password"));
      mas().server().carryOver(localpart(name), "BOT", secret(name).get("accessToken"), false);
    }
    MINTED.forEach(name -> mas().create(localpart(name)));
    mas().create(localpart("staff"));
    inMas("staff", "set-admin", "admin: true");
    mas().addEmail(localpart("staff"), email("staff")).orFail();
  }

  private Resource resource(String name) {
    return namespace().resource("MatrixUser", name);
  }

  private Session successor(String secret, Session old) {
    return synapse().session(secret(secret).awaitChange("accessToken", old.token()));
  }
}
