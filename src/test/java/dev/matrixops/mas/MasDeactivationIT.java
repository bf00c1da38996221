package dev.matrixops.mas;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Session;
import dev.matrixops.stack.Wait;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MasDeactivationIT extends MasStory {
  @Test
  void deactivatesWithoutErasingThenErasesThenReactivates() {
    Homeserver server = connect();
    Resource leaver =
        user("leaver", TOKEN + "threepids: [{medium: email, address: '${ns}-leaver@example.org'}]")
            .awaitSynced();
    Session old = mounted("token");

    leaver.patchSpec("deactivated: true").awaitSynced();

    assertThat(flags("leaver")).containsExactly("deactivated");
    assertThat(inMas("leaver").hasNonNull("deactivated_at")).isTrue();
    assertThat(old.works()).isFalse();
    assertBothAtRest(server);

    leaver.patchSpec("erased: true").awaitSynced();
    assertThat(flags("leaver")).containsExactly("deactivated", "erased");

    leaver.patchSpec("{deactivated: false, erased: false}").awaitSynced();

    assertThat(flags("leaver")).isEmpty();
    assertThat(addresses("leaver")).containsExactly(email("leaver"));
    assertSends(mounted("token"));
    assertThat(mas().accepts(old.token())).isFalse();
    assertBothAtRest(server);
  }

  @Test
  void leavesAModeratorsDeactivationAlone() {
    connect();
    Resource spammer = user("spammer", TOKEN).awaitSynced();

    inMas("spammer", "deactivate", "skip_erase: true");

    spammer.awaitReason("AccountDeactivated");
    assertThat(inMas("spammer").hasNonNull("deactivated_at")).isTrue();
  }

  @Test
  void doesNotLetTheOldPasswordInAfterAReactivation() {
    connect();
    person("leaver");
    Resource leaver = user("leaver", "{adopt: true, deactivated: true}").awaitSynced();

    leaver.patchSpec("deactivated: false").awaitSynced();

    assertThat(flags("leaver")).isEmpty();
    assertThat(logsIn("leaver", STRONG)).isFalse();
  }

  @Test
  void bringsNoSessionBackWithAnAccountThatWasDeactivatedInSynapseAlone() {
    connect();
    Session stolen = person("ann");
    synapse().deactivate(id("ann"), false);
    assertThat(stolen.works()).isFalse();

    user("ann", "{adopt: true, deactivated: false}").awaitSynced();

    awaitDeviceSync("ann");
    assertThat(flags("ann")).isEmpty();
    assertThat(stolen.works()).as("Synapse accepts the token").isFalse();
    assertThat(mas().accepts(stolen.token())).as("MAS accepts the token").isFalse();
  }

  @Test
  void createsNoAccountThatIsDeclaredDeactivated() {
    connect();

    user("never", "deactivated: true").awaitSynced();

    assertThat(mas().exists(localpart("never"))).isFalse();
  }

  @Test
  void carriesOutEachDeletionPolicyInBothServers() {
    connect();
    List<Resource> all =
        Stream.of("Retain", "Lock", "Deactivate", "Erase")
            .map(it -> user(it.toLowerCase(Locale.ROOT), "deletionPolicy: " + it))
            .toList();
    all.forEach(Resource::awaitSynced);

    all.forEach(Resource::delete);
    all.forEach(Resource::awaitGone);

    assertThat(inMas("lock").hasNonNull("locked_at")).isTrue();
    assertThat(List.of("deactivate", "erase"))
        .allMatch(it -> inMas(it).hasNonNull("deactivated_at"));
    Wait.untilAsserted(
        () -> {
          assertThat(flags("retain")).isEmpty();
          assertThat(flags("lock")).containsExactly("locked");
          assertThat(flags("deactivate")).containsExactly("deactivated");
          assertThat(flags("erase")).containsExactly("deactivated", "erased");
        });
  }

  @ParameterizedTest
  @CsvSource({"Lock, locked", "Erase, erased"})
  void carriesOutAPolicyOnADeactivatedAccountThatOnlySynapseHas(String policy, String flag) {
    connect();
    inSynapseAlone("gone", "");
    synapse().deactivate(id("gone"), false);
    Resource gone =
        user("gone", "{adopt: true, deactivated: true, deletionPolicy: %s}".formatted(policy))
            .awaitSynced();

    gone.delete().awaitGone();

    assertThat(flags("gone")).containsExactlyInAnyOrder("deactivated", flag);
    assertThat(mas().exists(localpart("gone"))).isFalse();
  }

  @Test
  void holdsDeactivationsBeyondTheLimitUntilTheyAreApproved() {
    Homeserver server = connect("deactivationLimit: 1");
    Resource first = user("first", "").awaitSynced();
    Resource second = user("second", "deletionPolicy: Erase").awaitSynced();

    first.patchSpec("deactivated: true").awaitSynced();
    second.delete().awaitReason("DeactivationHeld");

    assertThat(inMas("second").hasNonNull("deactivated_at")).isFalse();

    server.resource().annotate("matrixops.dev/approve-deactivations", "now");

    second.awaitGone();
    Wait.untilAsserted(() -> assertThat(flags("second")).containsExactly("deactivated", "erased"));
  }
}
