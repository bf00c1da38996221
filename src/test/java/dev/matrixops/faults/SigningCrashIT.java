package dev.matrixops.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.OwnOperator;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Rule;
import dev.matrixops.signing.SigningStory;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import okio.ByteString;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A kill or a lost reply after each write of cross-signing. */
class SigningCrashIT extends SigningStory {
  /** More than the writes of the longest stage, which {@link #crashDuring} verifies. */
  private static final int BOTS = 12;

  /** Three private keys, two more pieces of secret storage, the public keys and a signature. */
  private static final int FIRST_WRITES = 7;

  private Homeserver server;
  private WriteBarrier barrier;
  private List<Resource> bots;

  /** MAS adds one write, and the next test loses the reply to that. */
  @OwnOperator
  @Test
  void makesOneIdentityAndShowsNoPrivateKeyWhereverItWasKilled() {
    prepare(Auth.SYNAPSE, BOTS);
    barrier = new WriteBarrier(server.proxy());
    closeAfterwards(AdmissionHook.onOperator(cluster(), namespace(), barrier::admits));

    barrier.raise();
    bots.forEach(bot -> bot.patchSpec(SIGNING.formatted(bot.name())));
    Map<Resource, String> atTheKill = crashDuring(SigningCrashIT::isSigned);
    bots.forEach(this::awaitSigned);
    assertThat(recoveryKeys()).containsAllEntriesOf(atTheKill);
    List<String> masters = bots.stream().map(this::masterKey).toList();
    List<String> secrets = new ArrayList<>(assertRecoverable(bots.get(4)));

    rotateAll();
    barrier.raise();
    bots.forEach(bot -> uploadNewKeys(token(bot)));
    crashDuring(bot -> isSigned(bot) && !bot.status().path("deviceKeys").has("awaited"));
    bots.forEach(this::awaitSigned);

    assertThat(bots).map(this::masterKey).isEqualTo(masters);
    assertOneMasterKeyEach();
    secrets.addAll(assertRecoverable(bots.get(4)));
    recoveryKeys().values().forEach(key -> secrets.addAll(List.of(key, key.replace(" ", ""))));
    assertNeverShown(secrets);
  }

  @ParameterizedTest
  @EnumSource
  void makesOneIdentityWhicheverReplyIsLost(Auth auth) {
    prepare(auth, FIRST_WRITES);

    List<Rule> lost = loseOneReplyEach(FIRST_WRITES);
    bots.forEach(bot -> bot.patchSpec(SIGNING.formatted(bot.name())));
    bots.forEach(this::awaitSigned);
    assertThat(lost).allMatch(rule -> rule.hits() == 1);
    Map<Resource, String> keys = recoveryKeys();

    // The private key, under MAS a permission, the public key and the signature.
    bots = bots.subList(0, auth == Auth.MAS ? 4 : 3);
    rotateAll();
    lost = loseOneReplyEach(bots.size());
    bots.forEach(bot -> uploadNewKeys(token(bot)));
    bots.forEach(this::awaitSigned);

    assertThat(lost).allMatch(rule -> rule.hits() == 1);
    assertThat(keys).containsAllEntriesOf(recoveryKeys());
    assertOneMasterKeyEach();
    assertRecoverable(bots.get(1));
  }

  private void prepare(Auth auth, int count) {
    server = begin(auth, ONLY_SWEEPS + "maxConcurrentRequests: 64");
    bots =
        IntStream.rangeClosed(1, count)
            .mapToObj(n -> plainBot("device-%02d".formatted(n)))
            .toList();
    bots.forEach(bot -> uploadNewKeys(token(bot.awaitSynced())));
  }

  private void rotateAll() {
    Map<Resource, String> old =
        bots.stream().collect(Collectors.toMap(bot -> bot, bot -> token(bot).token()));
    bots.forEach(bot -> secret(bot.name() + "-token").delete());
    old.forEach((bot, token) -> secret(bot.name() + "-token").awaitChange("accessToken", token));
    bots.forEach(Resource::awaitPass);
  }

  private List<Rule> loseOneReplyEach(int count) {
    return IntStream.range(0, count)
        .mapToObj(
            i -> {
              String whose = id(bots.get(i).name());
              return server
                  .proxy()
                  .nth(
                      i + 1,
                      KEY_WRITE.and(call -> (call.path() + call.body()).contains(whose)),
                      Fault.forwardThen(Fault.drop()));
            })
        .toList();
  }

  /** Returns the recovery keys that were stored at the kill. */
  private Map<Resource, String> crashDuring(Predicate<Resource> isDone) {
    for (Resource bot : bots) {
      bot.await("be parked or done", any -> barrier.hasParked(bot) || isDone.test(bot));
    }
    operator().kill();
    assertThat(bots.get(0)).matches(barrier::hasParked);
    assertThat(bots.get(BOTS - 1))
        .as("the last, which must have room for all its writes")
        .matches(bot -> !barrier.hasParked(bot));
    barrier.lower();
    Map<Resource, String> stored = recoveryKeys();
    operator().start();
    return stored;
  }

  private Map<Resource, String> recoveryKeys() {
    return bots.stream()
        .filter(bot -> identity(bot).exists())
        .collect(Collectors.toMap(bot -> bot, bot -> identity(bot).get("recoveryKey")));
  }

  /** Counts the uploads that never landed too. */
  private void assertOneMasterKeyEach() {
    for (Resource bot : bots) {
      assertThat(server.proxy().calls(KEY_WRITE))
          .map(call -> call.json().path("master_key"))
          .filteredOn(key -> key.path("user_id").asText().equals(id(bot.name())))
          .flatMap(key -> key.path("keys").valueStream().map(JsonNode::asText).toList())
          .containsOnly(masterKey(bot));
    }
  }

  private void assertNeverShown(List<String> secrets) {
    String shown =
        operator().log()
            + namespace().list("matrixops.dev/v1alpha1", "MatrixUser")
            + namespace().list("v1", "Event")
            + server.proxy().calls();
    assertThat(shown).contains("DeviceSigned", "account_data");
    assertThat(secrets)
        .noneMatch(shown::contains)
        .noneMatch(secret -> shown.contains(ByteString.encodeUtf8(secret).base64()));
  }

  private static boolean isSigned(Resource bot) {
    return bot.status().path("crossSigning").asText().equals("Signed");
  }
}
