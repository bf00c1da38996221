package dev.matrixops.signing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Secret;
import dev.matrixops.fixture.Session;
import dev.matrixops.mas.MasStory;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Loopback;
import dev.matrixops.stack.MatrixClients;
import dev.matrixops.stack.SynapseSetup;
import java.util.List;
import java.util.function.Predicate;

/** A story about cross-signed bots, which clients that others wrote act in and judge. */
public abstract class SigningStory extends MasStory {
  /** Who authenticates the accounts. */
  public enum Auth {
    SYNAPSE,
    MAS
  }

  protected static final String ON_DEVICE =
      """
      password: {generate: {secretName: %1$s-password}}
      accessToken: {secretName: %1$s-token, deviceId: BOT}
      """;
  protected static final String SIGNING = "crossSigning: {secretName: %1$s-identity}\n";

  /** No full check comes to the rescue, so only a sweep can find a device's keys. */
  protected static final String ONLY_SWEEPS = "drift: {fullCheckInterval: 24h}\n";

  protected static final Predicate<Call> KEY_WRITE =
      call -> call.isWrite() && call.path().matches(".*(/keys/|/account_data/|cross_signing).*");

  private Http element;
  private Session contact;

  protected final Homeserver begin(Auth auth, String spec) {
    useSharedSynapse(auth == Auth.MAS ? UNDER_MAS : SynapseSetup.standard());
    return auth == Auth.MAS ? connect(spec) : homeserver(spec);
  }

  /** A MatrixUser on the device BOT, without cross-signing. */
  protected final Resource plainBot(String name) {
    return user(name, ON_DEVICE.formatted(name));
  }

  protected final Resource bot(String name) {
    return user(name, (ON_DEVICE + SIGNING).formatted(name));
  }

  protected final Resource signedBot(String name) {
    Resource bot = bot(name).awaitSynced();
    uploadNewKeys(token(bot));
    return awaitSigned(bot);
  }

  protected final Session token(Resource bot) {
    return mounted(bot.name() + "-token");
  }

  protected final Secret identity(Resource bot) {
    return secret(bot.name() + "-identity");
  }

  /** Deletes the token's Secret, and returns the next token. */
  protected final Session rotate(Resource bot) {
    String old = token(bot).token();
    return synapse()
        .session(secret(bot.name() + "-token").delete().awaitChange("accessToken", old));
  }

  /** As a bot does that starts with an empty crypto store. */
  protected final void uploadNewKeys(Session device) {
    element().post("/upload", Json.object("token", device.token())).orFail();
  }

  /** Waits until both Element's library and the status say that the declared device is signed. */
  protected final Resource awaitSigned(Resource bot) {
    bot.await(
        "be cross-signed",
        json -> isSigned(userId(bot), json.at("/spec/accessToken/deviceId").asText()));
    bot.awaitSynced().awaitStatus(status -> status.path("crossSigning").asText().equals("Signed"));
    return bot;
  }

  protected final boolean isSigned(String userId, String deviceId) {
    return look(userId, deviceId).path("signed").asBoolean();
  }

  /** Empty if the account has no identity. */
  protected final String masterKey(Resource bot) {
    return look(userId(bot), "BOT").path("masterKey").asText();
  }

  /**
   * Has mautrix sign a new device with the recovery key, or with a new identity if that is null.
   */
  protected final JsonNode mautrix(Session device, String recoveryKey) {
    JsonNode request =
        Json.object(
            "url", synapse().server().url(), "token", device.token(), "recoveryKey", recoveryKey);
    return Json.parse(
        MatrixClients.python("hack/tools/python-clients/mautrix_identity.py")
            .input(request.toString())
            .run()
            .orFail());
  }

  /** Shows that mautrix gets the identity from the Secret, and returns the private keys. */
  protected final List<String> assertRecoverable(Resource bot) {
    Session other = synapse().login(userId(bot), secret(bot.name() + "-password").get("password"));
    JsonNode recovered = mautrix(other, identity(bot).await("recoveryKey"));
    assertThat(recovered.path("masterKey").asText()).isEqualTo(masterKey(bot));
    assertThat(isSigned(userId(bot), other.deviceId()))
        .as("the device that mautrix signed")
        .isTrue();
    return recovered.path("privateKeys").valueStream().map(JsonNode::asText).toList();
  }

  /** A person who has to do with the bots. */
  protected final Session contact() {
    if (contact == null) {
      contact = person("contact");
    }
    return contact;
  }

  /** After a move to MAS, which no session outlives by itself. */
  protected final void meetAnotherContact() {
    contact = person("another-contact");
  }

  protected final Http element() {
    if (element == null) {
      int port = Loopback.freePort();
      closeAfterwards(MatrixClients.element(port, synapse().server().url()));
      element = new Http(Loopback.url(port));
    }
    return element;
  }

  private String userId(Resource bot) {
    return bot.status().path("userId").asText();
  }

  private JsonNode look(String userId, String deviceId) {
    return element()
        .post(
            "/look",
            Json.object("token", contact().token(), "userId", userId, "deviceId", deviceId))
        .orFail();
  }
}
