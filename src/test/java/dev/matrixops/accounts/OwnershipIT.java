package dev.matrixops.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class OwnershipIT extends AccountStory {
  @Test
  void aSecondResourceWritesNothingEvenWhenItIsDeleted() {
    Homeserver server = homeserver();
    user("bot", "displayName: First").awaitSynced();
    server.proxy().forget();

    Resource rival =
        user(
            "a-rival",
            "{userId: '@${ns}-bot:example.org', adopt: true, locked: true, deletionPolicy: Erase}");

    assertThat(rival.awaitReason("Conflict").message()).contains(namespace() + "/bot");
    rival.delete().awaitGone();
    assertThat(server.proxy().writes()).isEmpty();
  }

  @Test
  void theOtherTakesOverWhenTheHolderGoesOrOnlyObserves() {
    homeserver(NO_CHECKS);
    Resource first = user("bot", "displayName: First").awaitSynced();
    Resource second = user("second", "{userId: '${ns}-bot', adopt: true, displayName: Second}");
    second.awaitReason("Conflict");

    first.patchSpec("mode: Observe");
    second.awaitSynced();
    assertThat(displayName("bot")).isEqualTo("Second");

    first.patchSpec("mode: Enforce").awaitReason("Conflict");
    second.delete();

    first.awaitSynced();
    assertThat(displayName("bot")).isEqualTo("First");
  }

  @Test
  void twoHomeserversWithOneUrlCountAsOne() {
    Homeserver server = homeserver(NO_CHECKS);
    draftHomeserver(namespace(), "alias", synapse(), server.proxy())
        .apply(NO_CHECKS + "\nurl: " + server.proxy().url() + "/");
    Resource first = user("bot", "displayName: First").awaitSynced();

    Resource second =
        user(
            "second",
            "{userId: '${ns}-bot', homeserverRef: {name: alias}, adopt: true, displayName:"
                + " Second}");
    second.awaitReason("Conflict");
    assertThat(displayName("bot")).isEqualTo("First");

    first.delete();
    second.awaitSynced();
    assertThat(displayName("bot")).isEqualTo("Second");
  }

  @Test
  void ofSeveralThatStartTogetherExactlyOneWrites() {
    List<Resource> rivals =
        Stream.of("a", "b", "c", "d")
            .map(
                name ->
                    user(
                        name,
                        "{userId: '${ns}-bot', adopt: true, displayName: %s}".formatted(name)))
            .toList();

    Homeserver server = homeserver();

    rivals.get(0).awaitSynced();
    rivals.subList(1, 4).forEach(rival -> rival.awaitReason("Conflict"));
    assertThat(server.proxy().writes()).hasSize(1);
    assertThat(displayName("bot")).isEqualTo("a");
  }
}
