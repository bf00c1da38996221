package dev.matrixops.account.keys;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.account.Sensitive;
import dev.matrixops.account.UserId;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.security.Signature;
import java.security.interfaces.EdECPrivateKey;
import java.security.spec.NamedParameterSpec;
import java.security.spec.X509EncodedKeySpec;
import java.util.Arrays;
import okio.ByteString;

/** A private Ed25519 key. It cannot be printed by accident. */
final class SigningKey {
  static final int LENGTH = 32;

  private static final String ALGORITHM = "Ed25519";

  /** What X.509 puts before the bytes of a public Ed25519 key. */
  private static final String X509_HEADER = "302a300506032b6570032100";

  private final byte[] seed;
  private final KeyPair pair;

  SigningKey(byte[] seed) {
    this.seed = seed.clone();
    try {
      // The JDK works out a public key only while it generates a pair.
      KeyPairGenerator generator = KeyPairGenerator.getInstance(ALGORITHM);
      generator.initialize(NamedParameterSpec.ED25519, new Replay(this.seed));
      this.pair = generator.generateKeyPair();
    } catch (GeneralSecurityException e) {
      throw unavailable(e);
    }
    if (!Arrays.equals(((EdECPrivateKey) pair.getPrivate()).getBytes().orElse(null), seed)) {
      throw new IllegalStateException("This Java runtime does not make a key from a given seed");
    }
  }

  /** The same secret and purpose always give the same key. */
  static SigningKey derived(byte[] secret, String purpose) {
    return new SigningKey(Hmac.derive(secret, "matrixops.dev " + purpose).get(0));
  }

  SigningKey derive(String purpose) {
    return derived(seed, purpose);
  }

  String publicKey() {
    byte[] encoded = pair.getPublic().getEncoded();
    return Encoding.base64(Arrays.copyOfRange(encoded, encoded.length - LENGTH, encoded.length));
  }

  /** As secret storage holds it. */
  Sensitive export() {
    return new Sensitive(Encoding.base64(seed));
  }

  /** A copy of the object with this key's signature, and no other. */
  ObjectNode sign(UserId signer, JsonNode object) {
    ObjectNode signed = Encoding.signable(object);
    try {
      Signature signature = Signature.getInstance(ALGORITHM);
      signature.initSign(pair.getPrivate());
      signature.update(Encoding.canonical(signed));
      signed
          .putObject("signatures")
          .putObject(signer.toString())
          .put(id(publicKey()), Encoding.base64(signature.sign()));
      return signed;
    } catch (GeneralSecurityException e) {
      throw unavailable(e);
    }
  }

  static String id(String publicKey) {
    return "ed25519:" + publicKey;
  }

  /** What the object carries in the name of this key, valid or not. */
  static JsonNode signatureOn(JsonNode object, UserId signer, String publicKey) {
    return object.path("signatures").path(signer.toString()).path(id(publicKey));
  }

  static boolean hasSigned(JsonNode object, UserId signer, String publicKey) {
    byte[] encoded =
        ByteString.decodeHex(X509_HEADER + ByteString.of(Encoding.bytes(publicKey)).hex())
            .toByteArray();
    try {
      Signature signature = Signature.getInstance(ALGORITHM);
      signature.initVerify(
          KeyFactory.getInstance(ALGORITHM).generatePublic(new X509EncodedKeySpec(encoded)));
      signature.update(Encoding.canonical(Encoding.signable(object)));
      return signature.verify(Encoding.bytes(signatureOn(object, signer, publicKey).asText()));
    } catch (NoSuchAlgorithmException e) {
      throw unavailable(e);
    } catch (GeneralSecurityException malformed) {
      return false;
    }
  }

  private static IllegalStateException unavailable(GeneralSecurityException cause) {
    return new IllegalStateException("This Java runtime has no Ed25519", cause);
  }

  /** Hands a generator the seed in place of random bytes. */
  private static final class Replay extends SecureRandom {
    private static final long serialVersionUID = 1;

    private final byte[] seed;

    Replay(byte[] seed) {
      this.seed = seed;
    }

    @Override
    public void nextBytes(byte[] bytes) {
      System.arraycopy(seed, 0, bytes, 0, bytes.length);
    }
  }
}
