package dev.matrixops.signing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Resource;
import dev.matrixops.stack.Checkout;
import dev.matrixops.stack.Daemon;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Io;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.MatrixClients;
import dev.matrixops.stack.Reply;
import dev.matrixops.stack.Scratch;
import dev.matrixops.stack.Wait;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Runs examples/encrypted-bot as its Deployment would, and talks to it with Element's library. */
class ExampleBotIT extends SigningStory {
  private static final String FOLDER = "examples/encrypted-bot/";

  private Scratch volumes;
  private Resource bot;
  private Daemon pod;
  private String room;

  @ParameterizedTest
  @EnumSource
  void answersInAnEncryptedRoomThroughARestartAndBothRotations(Auth auth) {
    begin(auth, ONLY_SWEEPS);
    volumes = closeAfterwards(Scratch.create());
    Io.run(() -> Files.createDirectory(volumes.resolve("store")));
    bot =
        apply(example("examples/encrypted-bot.yaml").replace("userId: ", "userId: ${ns}-"))
            .awaitSynced();
    mount();
    start();
    room =
        contact()
            .createRoom(
                """
                invite: ["%s"]
                initial_state: [{type: m.room.encryption, content: {algorithm: m.megolm.v1.aes-sha2}}]
                """
                    .formatted(id("helpdesk-bot")));
    String members = "/_matrix/client/v3/rooms/" + Http.segment(room) + "/joined_members";
    Wait.until(
        "the bot to join",
        () -> contact().http().get(members).orFail().path("joined").size() == 2,
        () -> pod.tail(""));
    String master = masterKey(bot);
    assertAnswers("Hello");

    pod.stop();
    awaitPublication(this::start);
    assertAnswers("After a restart");

    rotate(bot);
    awaitPublication(this::mount);
    assertAnswers("With a new token");

    bot.patchSpec("accessToken: {deviceId: HELPDESK2}").awaitSynced();
    awaitPublication(this::mount);
    assertAnswers("On a new device");
    assertThat(masterKey(bot)).isEqualTo(master);
  }

  @Test
  void itsPodIsAdmittedAsRestrictedAndHasTheLibraryThatIsTested() {
    namespace().resource().label("pod-security.kubernetes.io/warn", "restricted");

    namespace()
        .kubectlApply(
            example(FOLDER + "deployment.yaml"), "--warnings-as-errors", "--dry-run=server")
        .orFail();

    assertThat(Io.read(Checkout.file("hack/tools/python-clients/requirements.txt")).lines())
        .filteredOn(pin -> pin.startsWith("matrix-nio"))
        .singleElement()
        .matches(Io.read(Checkout.file(FOLDER + "Dockerfile"))::contains);
  }

  private void assertAnswers(String text) {
    awaitSigned(bot);
    Reply answer =
        element()
            .post(
                "/ask",
                Json.object(
                    "token",
                    contact().token(),
                    "roomId",
                    room,
                    "userId",
                    id("helpdesk-bot"),
                    "text",
                    text));
    assertThat(answer.json())
        .as(pod.tail(""))
        .isEqualTo(Json.object("body", "You said: " + text, "warning", ""));
  }

  private void start() {
    pod =
        closeAfterwards(
            MatrixClients.python(FOLDER + "bot.py")
                .env("MATRIX", volumes.resolve("matrix"))
                .env("STORE", volumes.resolve("store"))
                .start(localpart("helpdesk-bot")));
  }

  /** Replaces all files at once, as the kubelet does. */
  private void mount() {
    Io.run(
        () -> {
          Path files = Files.createTempDirectory(volumes.path(), "secret");
          secret("helpdesk-bot-token")
              .data()
              .forEach((key, value) -> Io.write(files.resolve(key), value));
          Path link = Files.createSymbolicLink(volumes.resolve("next"), files);
          Files.move(link, volumes.resolve("matrix"), StandardCopyOption.ATOMIC_MOVE);
        });
  }

  private void awaitPublication(Runnable cause) {
    long before = publications();
    cause.run();
    Wait.until("the bot to publish its keys", () -> publications() > before, () -> pod.tail(""));
  }

  private long publications() {
    return Io.read(pod.log()).lines().filter(line -> line.contains("Published keys")).count();
  }

  private static String example(String file) {
    return Io.read(Checkout.file(file)).replace("namespace: matrix", "namespace: ${ns}");
  }
}
