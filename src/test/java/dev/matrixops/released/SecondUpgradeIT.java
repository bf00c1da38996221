package dev.matrixops.released;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.FaultProxy;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.OwnOperator;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Room;
import dev.matrixops.fixture.Session;
import dev.matrixops.fixture.Story;
import dev.matrixops.fixture.SynapseAdmin;
import dev.matrixops.stack.MasAdmin;
import dev.matrixops.stack.SynapseSetup;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Release 0.2.0 added rooms, avatars, initial fields, timed locks and MAS to what is stored. */
@OwnOperator
class SecondUpgradeIT extends Story {
  private static final String STORED = "src/test/resources/released/0.2.0/stored.yaml";
  private static final String MEMBER = "@member:example.org";
  private static final String VETERAN = "@veteran:example.org";

  private SynapseAdmin other;
  private MasAdmin mas;
  private Map<String, String> live;

  @Test
  void startsOnWhatTheSecondReleaseStoredAndCanUndoIt() {
    useOwnSynapse(SynapseSetup.standard());
    other = newSynapse(SynapseSetup.standard().withMas().withConfig("server_name: example.net"));
    mas = other.server().mas();
    FaultProxy masProxy = closeAfterwards(FaultProxy.to(mas.server().url()));
    Homeserver plain = draftHomeserver("default");
    Homeserver underMas = draftHomeserver("mas", other);
    live = SecondReleaseAccounts.create(plain, underMas, masProxy.url());
    List<Resource> stored = StoredObjects.restore(STORED, live, namespace());

    operator();
    plain.awaitFullChecks(user("mascot"), 2);
    Stream.of("ttl-bot", "admin-bot", "person")
        .forEach(name -> underMas.awaitFullChecks(user(name), 1));
    plain.awaitSweeps(3);
    underMas.awaitSweeps(3);

    assertThat(plain.proxy().writes()).isEmpty();
    assertThat(underMas.proxy().writes()).isEmpty();
    assertThat(masProxy.writes())
        .allMatch(call -> call.path().matches("/oauth2/(token|introspect)"));
    StoredObjects.assertOnlyTheStateIsAdded(namespace());
    assertThat(stored)
        .filteredOn(resource -> resource.kind().startsWith("Matrix"))
        .hasSize(10)
        .allMatch(resource -> resource.condition("Ready").path("status").asText().equals("True"));
    assertThat(other.acceptsPassword("@person:example.net", live.get("person.password"))).isTrue();

    assertRoomEntriesAreUndone();
    assertTheRecordedAvatarComesBack();
    assertInitialFieldsAndTheTimedLockHold();
    assertSessionsAreRevoked();
    assertDeletionStillCleansUp();
  }

  private void assertRoomEntriesAreUndone() {
    Room lobby = new Room(synapse().server(), live.get("lobby.id"), "#lobby:example.org");
    Room ops = new Room(synapse().server(), live.get("ops.id"), "#ops:example.org");

    user("member").patchSpec("rooms: [{room: '#lobby:example.org'}]").awaitSynced();
    user("veteran").patchSpec("rooms: null").awaitSynced();

    assertThat(ops.standing(MEMBER)).isEqualTo("leave 0");
    assertThat(lobby.standing(MEMBER)).isEqualTo("join 0");
    // The operator only raised this one's level, in a room that the account was already in.
    assertThat(ops.standing(VETERAN)).isEqualTo("join 25");
  }

  private void assertTheRecordedAvatarComesBack() {
    synapse().putAccount("@mascot:example.org", "avatar_url: 'mxc://example.org/other'");

    user("mascot").awaitEvent("DriftCorrected");

    String url = synapse().account("@mascot:example.org").path("avatar_url").asText();
    assertThat(url).isEqualTo(live.get("mascot.avatarUrl"));
    assertThat(mascot().download(url).bytes()).isEqualTo(SecondReleaseAccounts.IMAGE);
  }

  private void assertInitialFieldsAndTheTimedLockHold() {
    synapse().putAccount("@intern:example.org", "locked: false");
    user("newcomer").patchSpec("userType: support").awaitSynced();

    synapse().awaitAccount("@intern:example.org", account -> account.path("locked").asBoolean());
    assertThat(synapse().account("@newcomer:example.org").path("displayname").asText())
        .isEqualTo("My own name");
    assertThat(synapse().acceptsPassword("@newcomer:example.org", "my-own-password")).isTrue();
  }

  private void assertSessionsAreRevoked() {
    List<String> tokens = List.of(live.get("ttl-bot.token"), live.get("admin-bot.token"));
    assertThat(tokens).allMatch(mas::accepts);

    user("ttl-bot").patchSpec("accessToken: null").awaitSynced();
    user("admin-bot").delete().awaitGone();

    assertThat(tokens).noneMatch(mas::accepts);
    assertThat(mas.sessions("personal", "ttl-bot")).isEmpty();
    assertThat(mas.sessions("personal", "admin-bot")).isEmpty();
  }

  private void assertDeletionStillCleansUp() {
    assertThat(mascot().works()).isTrue();

    user("mascot").delete().awaitGone();
    user("person").delete().awaitGone();

    assertThat(mascot().works()).isFalse();
    assertThat(mas.user("person").hasNonNull("locked_at")).isTrue();
    Stream.of("mascot", "ttl-bot", "admin-bot")
        .flatMap(bot -> Stream.of(bot + "-token", bot + "-token-ledger"))
        .forEach(name -> secret(name).resource().awaitGone());
  }

  private Session mascot() {
    return synapse().session(live.get("mascot.token"));
  }

  private Resource user(String name) {
    return namespace().resource("MatrixUser", name);
  }
}
