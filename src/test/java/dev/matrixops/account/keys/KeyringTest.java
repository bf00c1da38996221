package dev.matrixops.account.keys;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.account.UserId;
import dev.matrixops.stack.Json;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Plays the server: it keeps what is written, and shows it to the next keyring. */
class KeyringTest {
  private static final UserId ID = new UserId("bot", "x");

  private final RecoveryKey key = RecoveryKey.random();
  private final Map<String, JsonNode> accountData = new HashMap<>();
  private final ObjectNode published = Encoding.JSON.createObjectNode();

  @BeforeEach
  void createTheIdentity() {
    write(keyring().creation());
  }

  @Test
  void storesAReplacedKeyThatWasOnlyUploaded() {
    SigningKey foreign = new SigningKey(new byte[SigningKey.LENGTH]);
    ObjectNode json = Encoding.JSON.createObjectNode();
    json.putObject("keys").put(SigningKey.id(foreign.publicKey()), foreign.publicKey());
    published
        .putObject("self_signing_keys")
        .set(ID.toString(), key.masterKeyFor(ID).sign(ID, json));
    assertThat(keyring().custody()).isEqualTo(Custody.INCOMPLETE);
    String name = Usage.SELF_SIGNING.secretName();
    accountData.put(
        name, Json.object("encrypted", Json.object(key.id(), key.encrypt(name, foreign.export()))));

    upload(keyring().replacement());

    assertRestores();
  }

  @Test
  void worksOutAKeyThatWasReplacedTwiceOnceTheStorageIsGone() {
    write(keyring().replacement());
    write(keyring().replacement());

    accountData.clear();

    assertRestores();
  }

  @Test
  void missesAUserSigningKeyOnlyIfItsUploadWasCutShort() {
    published.remove("user_signing_keys");
    assertThat(keyring().custody()).isEqualTo(Custody.INCOMPLETE);

    accountData.remove(Usage.USER_SIGNING.secretName());
    assertThat(keyring().custody()).isEqualTo(Custody.FULL);
  }

  private void assertRestores() {
    assertThat(keyring().custody()).isEqualTo(Custody.STORAGE_LOST);
    accountData.putAll(keyring().restoration().accountData());
    assertThat(keyring().custody()).isEqualTo(Custody.FULL);
  }

  private void write(Keyring.Writes writes) {
    accountData.putAll(writes.accountData());
    upload(writes);
  }

  private void upload(Keyring.Writes writes) {
    writes
        .upload()
        .properties()
        .forEach(one -> published.putObject(one.getKey() + "s").set(ID.toString(), one.getValue()));
  }

  private Keyring keyring() {
    return new Keyring(
        ID,
        key,
        SecretStorage.read(type -> accountData.getOrDefault(type, Encoding.JSON.missingNode())),
        PublishedKeys.of(published, ID, "BOT"));
  }
}
