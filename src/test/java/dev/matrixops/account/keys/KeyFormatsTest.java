package dev.matrixops.account.keys;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.account.Sensitive;
import dev.matrixops.account.UserId;
import dev.matrixops.stack.Json;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** The expected values were made with mautrix 0.21.1 and libolm. */
class KeyFormatsTest {
  private static final String TEXT = "EsT2 zuLZ 1yj5 duhh phcK giXw tdow gTcU jNGy zTFT kJVj B7bZ";
  private static final String SEED = "AAECAwQFBgcICQoLDA0ODxAREhMUFRYXGBkaGxwdHh8";
  private static final JsonNode DESCRIPTION =
      Json.of(
          """
          algorithm: m.secret_storage.v1.aes-hmac-sha2
          iv: XopqU9qhB9vRdKPTIrMChQ
          mac: Gk5ZrzVh6fs8Q0tkFDST2fhGzjSQnmZ9oXwmbcF4omk
          """);
  private static final JsonNode ENCRYPTED =
      Json.of(
          """
          ciphertext: k9/HHcU8VpyqIgtfmudZKWZT4Fb+0dOZXT3nAnizQc1oExpIh7muGYp6Ow
          iv: RILqsV/YGFoCXYI+vURS2Q==
          mac: pNiZKMy614a9vg9rGOQmu/VbK6XYqK0/dBwlX7dd3AQ=
          """);
  private static final UserId ID = new UserId("bot", "x");

  @Test
  void opensTheSecretStorageOfAnotherClient() {
    RecoveryKey key = parse(" " + TEXT.replace(" ", "\n")).orElseThrow();

    assertThat(key.text().reveal()).isEqualTo(TEXT);
    assertThat(key.fits(DESCRIPTION)).isTrue();
    assertThat(key.decrypt("m.cross_signing.master", ENCRYPTED).map(Sensitive::reveal))
        .contains(SEED);
    assertThat(key.decrypt("m.cross_signing.self_signing", ENCRYPTED)).isEmpty();
    assertThat(RecoveryKey.random().fits(DESCRIPTION)).isFalse();
  }

  @Test
  void refusesWhatIsNoRecoveryKey() {
    assertThat(
            List.of(
                "",
                "a passphrase",
                TEXT + "1",
                TEXT.replace("zuLZ", "zuLY"),
                TEXT.replace('1', '0'),
                "1".repeat(48),
                "z".repeat(48)))
        .allMatch(text -> parse(text).isEmpty());
  }

  @Test
  void signsCanonicalJsonAsAnotherClientDoes() {
    SigningKey key = new SigningKey(Encoding.bytes(SEED));
    JsonNode object =
        Json.object(
            "😀",
            "é",
            "Ａ",
            "\u0001\n\u001f/",
            "z",
            Json.parse("[1, {\"b\": null, \"a\": true}]"),
            "unsigned",
            1);

    ObjectNode signed = key.sign(ID, object);

    assertThat(key.publicKey()).isEqualTo("A6EHv/POEL4dcN0Y50vAmWfk1jCbpQ1fHdyGZBJVMbg");
    assertThat(SigningKey.signatureOn(signed, ID, key.publicKey()).asText())
        .isEqualTo(
            "8n5mcAkyKLivQvZOBKWshR+MP58jJJfFDOmmMMp6pYQRj1fUH1N8vbR9C5WAul2e+CjrVzJV3y2jqHxQe5KKCA");
    assertThat(SigningKey.hasSigned(signed, ID, key.publicKey())).isTrue();
    assertThat(SigningKey.hasSigned(signed, ID, "no key")).isFalse();
    assertThat(SigningKey.hasSigned(signed.put("z", 2), ID, key.publicKey())).isFalse();
  }

  /** This value is the operator's own. With another, a deactivation would lose the identity. */
  @Test
  void aRecoveryKeyAlwaysLeadsToTheSameMasterKey() {
    assertThat(parse(TEXT).orElseThrow().masterKeyFor(ID).publicKey())
        .isEqualTo("OxgBH9oZP6HeuY+Cvi566LLnwICxhGbkQxnEgn/O6pA");
  }

  private static Optional<RecoveryKey> parse(String text) {
    return RecoveryKey.parse(new Sensitive(text));
  }
}
