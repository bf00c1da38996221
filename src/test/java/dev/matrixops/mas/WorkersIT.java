package dev.matrixops.mas;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Session;
import dev.matrixops.fixture.Story;
import dev.matrixops.fixture.SynapseAdmin;
import dev.matrixops.stack.Checkout;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Io;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.MasServer;
import dev.matrixops.stack.MasSetup;
import dev.matrixops.stack.Reply;
import dev.matrixops.stack.Wait;
import dev.matrixops.stack.Workers;
import java.util.Map;
import okio.ByteString;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The example for Element's chart, on a Synapse with workers. */
class WorkersIT extends Story {
  private static final String PNG = "89504e470d0a1a0a";

  private static Workers workers;

  @BeforeAll
  static void startWorkers() {
    workers = Workers.start();
  }

  @AfterAll
  static void stopWorkers() {
    if (workers != null) {
      workers.close();
    }
  }

  @Test
  void aPurgeRemovesTheFilesFromTheMediaWorker() {
    applyTheExample();
    String minutes = "Minutes of " + localpart("leaver");
    signUp("leaver").upload(minutes);
    assertThat(workers.stores(minutes)).isTrue();

    user("leaver", "{adopt: true, deactivated: true, erased: true, purgeMedia: true}")
        .awaitSynced();

    assertThat(workers.stores(minutes)).isFalse();
  }

  @Test
  void anAvatarCanBeDownloaded() {
    applyTheExample();
    ByteString image = ByteString.decodeHex(PNG + ByteString.encodeUtf8(localpart("logo")).hex());
    apply(
        "{apiVersion: v1, kind: ConfigMap, metadata: {name: logos}, binaryData: {bot.png: '%s'}}"
            .formatted(image.base64()));

    user("bot", "avatar: {configMapRef: {name: logos, key: bot.png}}").awaitSynced();

    JsonNode account =
        new SynapseAdmin(workers.main()).account(workers.main().userId(localpart("bot")));
    Reply download = signUp("reader").download(account.path("avatar_url").asText());
    assertThat(download.status()).isEqualTo(200);
    assertThat(download.bytes()).isEqualTo(image);
  }

  @Test
  void aBotSendsToDevicesAtTheAddressInItsSecret() {
    applyTheExample();

    user("bot", "accessToken: {secretName: token}").awaitSynced();

    assertTheBotSendsToDevices();
  }

  @Test
  void aClientUrlLeadsBotsToTheWorkersWhileTheOperatorUsesTheMainProcess() {
    applyTheExample()
        .patchSpec(Map.of("url", workers.main().url(), "clientUrl", workers.url()))
        .awaitReason("Connected");

    user("bot", "accessToken: {secretName: token}").awaitSynced();

    assertTheBotSendsToDevices();
  }

  /** Each of the chart's Services is replaced with what stands for it here. */
  private Resource applyTheExample() {
    MasServer mas = workers.main().mas().server();
    secret("mas-operator").put("clientSecret", mas.setup().clientSecret(MasSetup.OPERATOR_CLIENT));
    return apply(
            Io.read(Checkout.file("examples/mas/homeserver.yaml"))
                .replace("http://ess-synapse.matrix.svc:8008", workers.url())
                .replace("http://ess-synapse-main.matrix.svc:8008", workers.main().url())
                .replace("http://ess-matrix-authentication-service.matrix.svc:8080", mas.url()))
        .awaitReason("Connected");
  }

  private Session signUp(String name) {
    String token = workers.main().register(localpart(name), "", false);
    return new Session(new Http(workers.url(), token));
  }

  private void assertTheBotSendsToDevices() {
    Session reader = signUp("reader");
    Map<String, String> mounted = secret("token").data();
    JsonNode messages = Json.object(reader.userId(), Json.of("{'*': {body: A key}}"));

    new Http(mounted.get("homeserverUrl"), mounted.get("accessToken"))
        .put("/_matrix/client/v3/sendToDevice/org.example.key/1", Json.object("messages", messages))
        .orFail();

    Wait.forValue(
        () -> reader.http().get("/_matrix/client/v3/sync").orFail().path("to_device"),
        inbox -> inbox.findValuesAsText("body").contains("A key"));
  }
}
