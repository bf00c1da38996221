package dev.matrixops.observe.user;

import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.RefusedException;
import io.fabric8.kubernetes.api.model.ConfigMap;
import java.util.Map;
import java.util.Optional;
import okio.ByteString;

/**
 * An image that clients can show.
 *
 * @param source where it is from, as messages name it
 */
public record Image(String source, String mediaType, ByteString content) {
  /**
   * What the first bytes of each format look like, in hexadecimal. SVG is left out, as clients do
   * not show it.
   */
  private static final Map<String, String> SIGNATURES =
      Map.of(
          "image/png",
          "89504e470d0a1a0a.*",
          "image/jpeg",
          "ffd8ff.*",
          "image/gif",
          "474946383[79]61.*",
          "image/webp",
          "52494646.{8}57454250");

  /** The cluster sees to this, but a ConfigMap among the files of a plan has not been there. */
  private static final int CONFIG_MAP_BYTES = 1 << 20;

  private static final String HOW_TO_STORE =
      "Store an image with kubectl create configmap --from-file, which puts it under binaryData.";

  /** Throws a refusal that names the file. */
  public static Image in(Optional<ConfigMap> found, Name name, String key) {
    String source = key + " in the ConfigMap " + name;
    ConfigMap files =
        found.orElseThrow(
            () ->
                new Refusal(
                        Reason.CONFIG_MAP_NOT_FOUND,
                        "The ConfigMap "
                            + name
                            + " does not exist. Create it with the image under the key "
                            + key
                            + ".")
                    .raise());
    ByteString content =
        Optional.ofNullable(files.getBinaryData().get(key))
            .map(encoded -> decode(encoded, source))
            .or(() -> Optional.ofNullable(files.getData().get(key)).map(ByteString::encodeUtf8))
            .orElseThrow(
                () ->
                    new Refusal(
                            Reason.CONFIG_MAP_NOT_FOUND,
                            "The ConfigMap "
                                + name
                                + " has no key "
                                + key
                                + ". Add the image under it.")
                        .raise());
    if (content.size() > CONFIG_MAP_BYTES) {
      throw invalid(
          source, "is larger than the 1 MiB that a ConfigMap holds. Use a smaller image.");
    }
    String start = content.substring(0, Math.min(content.size(), 12)).hex();
    return SIGNATURES.entrySet().stream()
        .filter(format -> start.matches(format.getValue()))
        .findAny()
        .map(format -> new Image(source, format.getKey(), content))
        .orElseThrow(
            () -> invalid(source, "is not a PNG, JPEG, GIF or WebP image. " + HOW_TO_STORE));
  }

  private static ByteString decode(String encoded, String source) {
    return Optional.ofNullable(ByteString.decodeBase64(encoded))
        .orElseThrow(() -> invalid(source, "is not in base64. " + HOW_TO_STORE));
  }

  private static RefusedException invalid(String source, String why) {
    return new Refusal(Reason.INVALID_SPEC, "The file " + source + " " + why).raise();
  }

  public String digest() {
    return content.sha256().hex();
  }

  /** The name of its upload, by which that is found again. */
  String fileName() {
    return digest() + "." + mediaType.substring("image/".length());
  }
}
