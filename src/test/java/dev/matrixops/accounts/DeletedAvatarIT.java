package dev.matrixops.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import java.util.List;
import java.util.stream.Stream;
import okio.ByteString;
import org.junit.jupiter.api.Test;

class DeletedAvatarIT extends AccountStory {
  @Test
  void anUploadThatACleanUpDeletesIsMadeAgainOnceForAllWhoUseIt() {
    Homeserver server = homeserver();
    ByteString png = ByteString.decodeHex("89504e470d0a1a0a00");
    apply(
        "{apiVersion: v1, kind: ConfigMap, metadata: {name: logos}, binaryData: {bot.png: '%s'}}"
            .formatted(png.base64()));
    List<Resource> users =
        Stream.of("bot", "twin")
            .map(name -> user(name, "avatar: {configMapRef: {name: logos, key: bot.png}}"))
            .map(Resource::awaitSynced)
            .toList();
    server.proxy().forget();

    synapse().delete("/v1/media/" + avatarOf("bot").substring("mxc://".length())).orFail();

    for (Resource user : users) {
      user.await(
          "show the image again",
          any -> server.admin().download(avatarOf(user.name())).bytes().equals(png));
      user.awaitSynced();
    }
    assertThat(server.proxy().calls(Call.to("POST", "/upload"))).hasSize(1);
    assertAtRest(server);
  }

  private String avatarOf(String name) {
    return account(name).path("avatar_url").asText();
  }
}
