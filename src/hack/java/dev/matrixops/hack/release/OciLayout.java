package dev.matrixops.hack.release;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.stack.Command;
import dev.matrixops.stack.Io;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Scratch;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import okio.ByteString;

/** A chart as the OCI artifact that {@code helm push} would make, in a file. Helm writes none. */
final class OciLayout {
  private static final String MANIFEST = "application/vnd.oci.image.manifest.v1+json";
  private static final String CONFIG = "application/vnd.cncf.helm.config.v1+json";
  private static final String CONTENT = "application/vnd.cncf.helm.chart.content.v1.tar+gzip";

  private OciLayout() {}

  static void write(JsonNode metadata, Path chart, Path archive) {
    try (Scratch layout = Scratch.create()) {
      Path blobs = Io.get(() -> Files.createDirectories(layout.resolve("blobs/sha256")));
      JsonNode config = store(blobs, CONFIG, metadata.toString().getBytes(UTF_8));
      JsonNode content = store(blobs, CONTENT, Io.get(() -> Files.readAllBytes(chart)));
      JsonNode manifest =
          Json.object("schemaVersion", 2, "config", config, "layers", List.of(content))
              .put("mediaType", MANIFEST);
      ObjectNode tagged = store(blobs, MANIFEST, manifest.toString().getBytes(UTF_8));
      tagged
          .putObject("annotations")
          .set("org.opencontainers.image.ref.name", metadata.get("version"));
      layout.write("index.json", Json.object("schemaVersion", 2, "manifests", List.of(tagged)));
      layout.write("oci-layout", Json.object("imageLayoutVersion", "1.0.0"));
      Command.of("tar", "--owner=0", "--group=0", "--numeric-owner", "-cf", archive)
          .with("oci-layout", "index.json", "blobs")
          .in(layout.path())
          .run()
          .orFail();
    }
  }

  /** Returns the blob's descriptor. */
  private static ObjectNode store(Path blobs, String mediaType, byte[] bytes) {
    String digest = ByteString.of(bytes).sha256().hex();
    Io.run(() -> Files.write(blobs.resolve(digest), bytes));
    return Json.object("mediaType", mediaType, "digest", "sha256:" + digest, "size", bytes.length);
  }
}
