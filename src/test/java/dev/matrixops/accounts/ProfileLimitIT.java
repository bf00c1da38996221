package dev.matrixops.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Session;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Wait;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Synapse saves a new display name, then answers 429 and tells no room. */
@Tag(AccountStory.CORE)
class ProfileLimitIT extends AccountStory {
  @Test
  void aNameThatWasChangedTooQuicklyStillReachesTheRooms() {
    Homeserver server = homeserver();
    Session person = synapse().register(localpart("staff"), "password");
    String room = person.createRoom();
    Resource staff = user("staff", "adopt: true").awaitSynced();

    int changes = 0;
    while (server.proxy().calls(ProfileLimitIT::wasLimited).isEmpty()) {
      assertThat(++changes).as("changes without a 429").isLessThan(60);
      staff.patchSpec("displayName: Name " + changes).awaitSynced();
    }

    String member =
        "/_matrix/client/v3/rooms/%s/state/m.room.member/%s"
            .formatted(Http.segment(room), Http.segment(id("staff")));
    String name = "Name " + changes;
    Wait.forValue(
        () -> person.http().get(member).orFail().path("displayname").asText(), name::equals);
  }

  @Test
  void aBlockedNameDelaysNoOtherFieldAndPassesOnceTheOperatorIsExempt() {
    Homeserver server = homeserver();
    Resource staff = user("staff", "").awaitSynced();
    synapse().setRatelimit(id("staff"), 5, 0);

    staff.patchSpec("{displayName: Renamed, locked: true, admin: true}").awaitReason("RateLimited");
    assertThat(flags("staff")).containsExactly("admin", "locked");

    ratelimit(
            "operator",
            Map.of("userId", server.admin().userId(), "messagesPerSecond", 0, "burstCount", 0))
        .awaitSynced();

    staff.awaitSynced();
    List<Call> renames = server.proxy().calls(call -> call.body().contains("Renamed"));
    assertThat(wasLimited(renames.get(renames.size() - 1))).isFalse();
  }

  private static boolean wasLimited(Call call) {
    return call.reply().filter(reply -> reply.status() == 429).isPresent();
  }
}
