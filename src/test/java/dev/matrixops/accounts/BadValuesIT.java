package dev.matrixops.accounts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.matrixops.fixture.Event;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Values that pass the schema, and that only the operator or Synapse can refuse. */
class BadValuesIT extends AccountStory {
  private static final String SWEEPS_ONLY = "drift: {fullCheckInterval: 1h}";

  @Test
  @Tag(CORE)
  void aMalformedOrAmbiguousAddressCostsNeitherTheGoodOneNorALock() {
    homeserver();
    Resource staff =
        user("staff", "threepids: [{medium: email, address: '${ns}-staff@example.org'}]")
            .awaitSynced();

    staff.patchSpec(
        "{locked: true, threepids: [{medium: email, address: \"a\\u00a0b@example.org\"}]}");
    assertThat(staff.awaitReason("InvalidSpec").message()).contains("not one email address");
    staff.patchSpec("threepids: [{medium: msisdn, address: '+44 (0)20 7946 0000'}]");
    assertThat(staff.awaitReason("InvalidSpec").message()).contains("trunk 0");

    assertThat(addresses("staff")).containsExactly(email("staff"));
    assertThat(flags("staff")).containsExactly("locked");
  }

  @Test
  void createsNothingUnderAnIdThatCannotBeRight() {
    Homeserver server = homeserver();
    Map<String, String> remedies =
        Map.of(
            "${ns}-Upper",
            "a-z",
            "${ns}-büro",
            "a-z",
            "${ns}-x?y=%2F#z",
            "a-z",
            "20481024",
            "not digits alone",
            "${ns}-" + "x".repeat(240),
            "255 characters",
            "@${ns}-bot:elsewhere.example",
            "this homeserver is example.org");

    remedies.forEach(
        (userId, remedy) -> {
          Resource bad = user("bad", "userId: '" + userId + "'").awaitReason("InvalidSpec");
          assertThat(bad.message()).contains(remedy);
          bad.delete().awaitGone();
        });

    assertThat(server.proxy().writes()).isEmpty();
  }

  @Test
  @Tag(CORE)
  void reportsWhatSynapseRejectsOnceAndStillAppliesTheRest() {
    Homeserver server = homeserver(SWEEPS_ONLY);
    Resource bot = user("bot", "").awaitSynced();

    bot.patchSpec("{userType: wizard, suspended: true, displayName: Renamed}")
        .awaitReason("Rejected");
    server.awaitSweeps(2);

    assertThat(bot.message()).contains("userType", "Invalid user type");
    assertThat(flags("bot")).containsExactly("suspended");
    assertThat(displayName("bot")).isEqualTo("Renamed");
    assertAtRest(server);
    assertThat(bot.events("Rejected"))
        .extracting(Event::type, Event::count)
        .containsExactly(tuple("Warning", 1));
  }

  @Test
  void aRejectedCreationIsNotRetriedHotAndClaimsNothing() {
    Homeserver server = homeserver(SWEEPS_ONLY);

    Resource bot = user("bot", "{userType: wizard, deletionPolicy: Erase}").awaitReason("Rejected");
    assertAtRest(server);
    assertThat(synapse().exists(id("bot"))).isFalse();

    byHand("bot", "");
    bot.patchSpec("userType: bot").awaitReason("AdoptionRequired");
    bot.delete().awaitGone();

    assertThat(flags("bot")).isEmpty();
  }
}
