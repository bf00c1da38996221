package dev.matrixops.mas;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.FaultProxy;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Session;
import dev.matrixops.stack.MasAdmin;
import dev.matrixops.stack.MasServer;
import dev.matrixops.stack.MasSetup;
import org.junit.jupiter.api.Test;

/** What MAS has lost, or has yet to do, costs nobody their keys. */
class MasWeakEvidenceIT extends MasStory {
  @Test
  void writesNothingToAMasOnAnEmptyDatabaseAndCarriesOnOnceThatIsRestored() {
    useOwnSynapse(UNDER_MAS);
    MasServer mas = mas().server();
    Homeserver server = connect(NO_CHECKS);
    Resource bot = user("bot", TOKEN + "adopt: true").awaitSynced();
    Session token = mounted("token");
    token.uploadKeys().orFail();

    restartOn("blank");
    masProxy().forget();
    server.proxy().forget();
    bot.patchSpec("locked: false");

    assertThat(server.resource().awaitReason("Unauthorized").message())
        .contains("database", "default-operator-admin");
    bot.awaitReason("HomeserverNotReady");
    assertThat(new MasAdmin(mas).list("/users")).isEmpty();
    assertThat(masProxy().calls(MAS_WRITE)).isEmpty();
    assertThat(server.proxy().writes()).isEmpty();

    restartOn("postgres");

    bot.awaitSynced();
    assertThat(mounted("token").token()).isEqualTo(token.token());
    assertThat(token.hasKeys()).isTrue();

    bot.patchSpec("adopt: false").awaitSynced();
    restartOn("blank");
    secret("default-operator-admin").delete();
    bot.patchSpec("locked: null");

    assertThat(bot.awaitReason("AdoptionRequired").message()).contains("keys");
    assertThat(new MasAdmin(mas).exists(localpart("bot"))).isFalse();
  }

  @Test
  void asksMasToDeactivateOnceAndReactivatesNothingThatIsUnderWay() {
    useOwnSynapse(UNDER_MAS);
    MasServer mas = mas().server();
    MasSetup setup = mas.setup();
    FaultProxy jobs = proxy(synapse());
    mas.stop();
    mas.start(new MasSetup(setup.serverName(), jobs.url(), setup.secret(), true));
    connect();
    Resource leaver = user("leaver", "").awaitSynced();
    Resource erased = user("erased", GENERATED + "deactivated: false").awaitSynced();
    jobs.always(Call.to("POST", "/delete_user"), Fault.html(503));
    masProxy().once(Call.to("POST", "/deactivate"), Fault.forwardThen(Fault.drop()));

    leaver.patchSpec("deactivated: true");
    inMas("erased", "deactivate", "skip_erase: false");

    assertThat(erased.awaitReason("AccountDeactivated").message()).contains("being deactivated");
    leaver.awaitStatus(status -> status.toString().contains("worker"));
    leaver.patchSpec("erased: true").awaitReason("Unreachable");
    assertThat(logsIn("erased", secret("password").get("password"))).isFalse();

    jobs.heal();

    leaver.awaitSynced();
    erased.awaitStatus(status -> status.toString().contains("is erased"));
    assertThat(flags("leaver")).containsExactly("deactivated", "erased");
    assertThat(masProxy().calls(Call.to("POST", "/deactivate"))).hasSize(1);
    assertThat(masProxy().calls(Call.to("POST", "/reactivate"))).isEmpty();
  }

  private void restartOn(String database) {
    MasServer mas = mas().server();
    MasSetup setup = mas.setup();
    mas.stop();
    mas.useDatabase(database);
    mas.start(setup);
  }
}
