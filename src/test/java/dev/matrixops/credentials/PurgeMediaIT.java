package dev.matrixops.credentials;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Session;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Synapse deletes 100 uploads a request. */
class PurgeMediaIT extends BotStory {
  private Homeserver server;
  private Session uploader;
  private Session reader;

  @BeforeEach
  void signUp() {
    server = homeserver();
    uploader = synapse().register(localpart("bot"), "own-password");
    reader = synapse().register(localpart("support-lead"), "own-password");
  }

  @Test
  void reportsThenDeletesEveryUploadOfAnAccountThatTheSpecErases() {
    List<String> uploads = upload(201);
    String somebodyElses = reader.upload("Minutes");

    Resource bot =
        user("bot", "{mode: Observe, deactivated: true, erased: true, purgeMedia: true}")
            .awaitReason("Drifted");
    assertThat(bot.status().path("drift").toString()).contains("purgeMedia", "201 uploads");
    assertThat(reader.download(uploads.get(0)).text()).isEqualTo("File 0");
    assertThat(server.proxy().writes()).isEmpty();

    bot.patchSpec("{mode: Enforce, adopt: true}").awaitSynced();

    assertThat(uploads).allMatch(this::isGone);
    assertThat(reader.download(somebodyElses).text()).isEqualTo("Minutes");
  }

  @Test
  void deletesEveryUploadWhenTheDeletionPolicyErasesTheAccount() {
    List<String> uploads = upload(101);
    Resource bot = bot("{adopt: true, deletionPolicy: Erase, purgeMedia: true}");
    assertThat(isGone(uploads.get(0))).isFalse();

    bot.delete().awaitGone();

    assertThat(uploads).allMatch(this::isGone);
  }

  @Test
  void keepsUploadsUnlessBothErasureAndThePurgeAreAskedFor() {
    String upload = uploader.upload("Minutes");

    Resource bot = bot("{adopt: true, deactivated: true, purgeMedia: true}");
    bot.patchSpec("{erased: true, purgeMedia: null}").awaitSynced();

    assertThat(reader.download(upload).text()).isEqualTo("Minutes");
  }

  private List<String> upload(int count) {
    return IntStream.range(0, count).mapToObj(i -> uploader.upload("File " + i)).toList();
  }

  private boolean isGone(String upload) {
    return reader.download(upload).status() == 404;
  }
}
