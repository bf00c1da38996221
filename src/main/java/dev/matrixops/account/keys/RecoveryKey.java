package dev.matrixops.account.keys;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.account.Sensitive;
import dev.matrixops.account.UserId;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.apache.commons.codec.binary.Base58;

/** The key to an account's secret storage. It cannot be printed by accident. */
public final class RecoveryKey {
  private static final String ALGORITHM = "m.secret_storage.v1.aes-hmac-sha2";
  private static final Pattern DIGITS = Pattern.compile("[1-9A-HJ-NP-Za-km-z]{48}");
  private static final SecureRandom RANDOM = new SecureRandom();
  private static final int LENGTH = 32;
  private static final int IV_LENGTH = 16;

  private final byte[] key;

  private RecoveryKey(byte[] key) {
    this.key = key;
  }

  public static RecoveryKey random() {
    byte[] key = new byte[LENGTH];
    RANDOM.nextBytes(key);
    return new RecoveryKey(key);
  }

  /** Takes it as clients show it, with any spacing. Empty if it is mistyped or something else. */
  public static Optional<RecoveryKey> parse(Sensitive text) {
    String digits = text.reveal().replaceAll("(?U)\\s", "");
    if (!DIGITS.matcher(digits).matches()) {
      return Optional.empty();
    }
    byte[] bytes = new Base58().decode(digits);
    int parity = bytes.length - 1;
    return parity < LENGTH
        ? Optional.empty()
        : Optional.of(new RecoveryKey(Arrays.copyOfRange(bytes, parity - LENGTH, parity)))
            .filter(found -> found.digits().equals(digits));
  }

  /** As clients show it, in groups of four. */
  public Sensitive text() {
    return new Sensitive(digits().replaceAll("(.{4})(?!$)", "$1 "));
  }

  /** A name for it in secret storage, which a second attempt arrives at again. */
  String id() {
    return HexFormat.of().formatHex(Hmac.derive(key, "matrixops.dev key ID").get(0), 0, 16);
  }

  /** The master key of an identity that is made with this key. */
  SigningKey masterKeyFor(UserId id) {
    return SigningKey.derived(key, "master " + id);
  }

  /** What lets a client tell this key from a wrong one. */
  ObjectNode description() {
    ObjectNode description = encrypt("", new byte[LENGTH], newIv());
    description.remove("ciphertext");
    return description.put("algorithm", ALGORITHM);
  }

  /** The specification has a description without a MAC fit any key. */
  boolean fits(JsonNode description) {
    byte[] iv = field(description, "iv");
    return description.path("algorithm").asText().equals(ALGORITHM)
        && (!description.has("mac")
            || (iv.length == IV_LENGTH
                && MessageDigest.isEqual(
                    field(encrypt("", new byte[LENGTH], iv), "mac"), field(description, "mac"))));
  }

  ObjectNode encrypt(String name, Sensitive secret) {
    return encrypt(name, secret.reveal().getBytes(UTF_8), newIv());
  }

  private ObjectNode encrypt(String name, byte[] plain, byte[] iv) {
    List<byte[]> keys = Hmac.derive(key, name);
    byte[] ciphertext = aes(Cipher.ENCRYPT_MODE, keys.get(0), iv, plain);
    return Encoding.JSON
        .createObjectNode()
        .put("iv", Encoding.base64(iv))
        .put("ciphertext", Encoding.base64(ciphertext))
        .put("mac", Encoding.base64(Hmac.of(keys.get(1), ciphertext)));
  }

  /** Empty unless it was encrypted with this key, under this name. */
  Optional<Sensitive> decrypt(String name, JsonNode encrypted) {
    List<byte[]> keys = Hmac.derive(key, name);
    byte[] iv = field(encrypted, "iv");
    byte[] ciphertext = field(encrypted, "ciphertext");
    return iv.length == IV_LENGTH
            && MessageDigest.isEqual(Hmac.of(keys.get(1), ciphertext), field(encrypted, "mac"))
        ? Optional.of(
            new Sensitive(new String(aes(Cipher.DECRYPT_MODE, keys.get(0), iv, ciphertext), UTF_8)))
        : Optional.empty();
  }

  /** Two fixed bytes, the key and a byte of parity, in base 58. */
  private String digits() {
    byte[] bytes = new byte[LENGTH + 3];
    bytes[0] = (byte) 0x8b;
    bytes[1] = 1;
    System.arraycopy(key, 0, bytes, 2, LENGTH);
    for (int i = 0; i < bytes.length - 1; i++) {
      bytes[bytes.length - 1] ^= bytes[i];
    }
    return new Base58().encodeToString(bytes);
  }

  private static byte[] field(JsonNode object, String name) {
    return Encoding.bytes(object.path(name).asText());
  }

  /** Bit 63 is clear, because implementations differ in how the counter overflows. */
  private static byte[] newIv() {
    byte[] iv = new byte[IV_LENGTH];
    RANDOM.nextBytes(iv);
    iv[8] &= 0x7f;
    return iv;
  }

  private static byte[] aes(int mode, byte[] key, byte[] iv, byte[] input) {
    try {
      Cipher cipher = Cipher.getInstance("AES/CTR/NoPadding");
      cipher.init(mode, new SecretKeySpec(key, "AES"), new IvParameterSpec(iv));
      return cipher.doFinal(input);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("This Java runtime has no AES-CTR", e);
    }
  }
}
