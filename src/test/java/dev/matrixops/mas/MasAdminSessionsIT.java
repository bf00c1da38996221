package dev.matrixops.mas;

import static dev.matrixops.stack.MasAdmin.CLIENT_SCOPE;
import static dev.matrixops.stack.MasAdmin.DEVICE_SCOPE;
import static dev.matrixops.stack.MasAdmin.MAS_ADMIN_SCOPE;
import static dev.matrixops.stack.MasAdmin.SYNAPSE_ADMIN_SCOPE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Session;
import dev.matrixops.stack.Wait;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An admin's power lies in sessions, and MAS's flag shows none of them. */
class MasAdminSessionsIT extends MasStory {
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aDemotionEndsWhatThePersonOwnsOrActsInWhateverTheFlagSays(boolean flag) {
    connect(NO_CHECKS);
    Session plain = person("boss");
    person("other");
    inMas("boss", "set-admin", "admin: " + flag);
    String own = mas().token(localpart("boss"), MAS_ADMIN_SCOPE);
    String asAdmin = asOther(own, CLIENT_SCOPE, SYNAPSE_ADMIN_SCOPE, MAS_ADMIN_SCOPE);
    String asPerson = asOther(own, CLIENT_SCOPE);
    String unrelated = mas().token(localpart("other"), MAS_ADMIN_SCOPE);
    mas().server().signIn(localpart("boss"), CLIENT_SCOPE + " " + SYNAPSE_ADMIN_SCOPE);
    assertThat(mas().obeys(asAdmin)).isTrue();

    user("boss", "{adopt: true, admin: false}").awaitSynced();

    assertThat(List.of(own, asAdmin, asPerson)).noneMatch(mas()::accepts);
    assertThat(mas().obeys(asAdmin)).isFalse();
    assertThat(synapse().session(asAdmin).works()).isFalse();
    assertThat(sessions("oauth2", "boss")).isEmpty();
    assertThat(mas().obeys(unrelated)).isTrue();
    assertSends(plain);
  }

  @Test
  void theSweepEndsAnAdminSessionThatNoFlagShows() {
    Homeserver server = connect("drift: {fullCheckInterval: 24h}");
    Resource staff = user("staff", "admin: false").awaitSynced();

    String token = mas().token(localpart("staff"), MAS_ADMIN_SCOPE);
    Wait.until("the personal session to end", () -> !mas().obeys(token));
    mas().server().signIn(localpart("staff"), CLIENT_SCOPE + " " + SYNAPSE_ADMIN_SCOPE);
    Wait.until("the OAuth session to end", () -> sessions("oauth2", "staff").isEmpty());

    staff.awaitSynced();
    assertBothAtRest(server);
  }

  @Test
  void aDemotionEndsTheMigratedLoginOfAnAdminWhoseFlagWasClearedAndNoLaterOne() {
    connect(NO_CHECKS);
    person("boss");
    byHand("boss", "admin: true");
    String migrated = "syt_" + localpart("boss");
    mas().server().carryOver(localpart("boss"), "OLD", migrated, true);
    Session phone = synapse().login(id("boss"), STRONG);

    user("boss", "{adopt: true, admin: false}").awaitSynced();

    assertThat(mas().accepts(migrated)).isFalse();
    assertSends(phone);
  }

  @Test
  void undoingAStrayPromotionCostsNoLoginItsKeys() {
    connect();
    person("staff");
    Resource staff = user("staff", "{adopt: true, admin: false}").awaitSynced();
    Session phone = synapse().login(id("staff"), STRONG);
    phone.uploadKeys().orFail();
    Session script = loginWithoutUserAgent("staff", "CRON");
    script.uploadKeys().orFail();

    inMas("staff", "set-admin", "admin: true");

    staff.awaitEvent("DriftCorrected");
    assertThat(inMas("staff").path("admin").asBoolean()).isFalse();
    awaitDeviceSync("staff");
    assertSends(phone);
    assertThat(phone.hasKeys()).isTrue();
    assertThat(mas().accepts(script.token())).isFalse();
    String again = mas().token(localpart("staff"), CLIENT_SCOPE, DEVICE_SCOPE + "CRON");
    assertThat(synapse().session(again).hasKeys()).isTrue();
  }

  @Test
  void aPasswordThatLogsOutEndsWhatThePersonOwns() {
    connect(NO_CHECKS);
    person("boss");
    person("other");
    String owned = asOther(mas().token(localpart("boss"), MAS_ADMIN_SCOPE), CLIENT_SCOPE);

    user("boss", "{adopt: true, password: {generate: {secretName: pw}, logoutDevices: true}}")
        .awaitSynced();

    assertThat(mas().accepts(owned)).isFalse();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aLockEndsTheSessionWithWhichThePersonCouldLiftIt(boolean lockedBefore) {
    connect(NO_CHECKS);
    person("boss");
    String token = mas().token(localpart("boss"), MAS_ADMIN_SCOPE);
    if (lockedBefore) {
      inMas("boss", "lock", "");
      Wait.until("Synapse to follow", () -> flags("boss").contains("locked"));
    }
    assertThat(mas().obeys(token)).isTrue();

    user("boss", "{adopt: true, locked: true}").awaitSynced();

    assertThat(mas().obeys(token)).isFalse();
  }

  private String asOther(String adminToken, String... scopes) {
    return mas().tokenMadeWith(adminToken, localpart("other"), scopes);
  }

  /** As mas-cli issues them. */
  private Session loginWithoutUserAgent(String name, String device) {
    String token = "syt_" + localpart(name);
    mas().server().carryOver(localpart(name), device, token, false);
    awaitDeviceSync(name);
    return synapse().session(token);
  }
}
