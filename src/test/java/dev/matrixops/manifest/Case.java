package dev.matrixops.manifest;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.matrixops.api.MatrixResource;
import java.io.ByteArrayInputStream;
import java.util.List;
import java.util.stream.Stream;

/**
 * A manifest and the verdict on it.
 *
 * @param metadata in which NAME stands for a name that no other case has
 * @param problem how the complaint starts; empty for a valid manifest
 * @param storedSpec the spec that this one would replace, if any
 */
record Case(String kind, String metadata, String spec, String problem, String storedSpec) {
  Case refused(String problem) {
    return new Case(kind, metadata, spec, problem, storedSpec);
  }

  Case replacing(String storedSpec) {
    return new Case(kind, metadata, spec, problem, storedSpec);
  }

  Case withMetadata(String metadata) {
    return new Case(kind, metadata, spec, problem, storedSpec);
  }

  Case stored() {
    return new Case(kind, metadata, storedSpec, "", "");
  }

  String yaml(String name) {
    return "apiVersion: matrixops.dev/v1alpha1\nkind: %s\nmetadata: {%s}\nspec: {%s}\n"
        .formatted(kind, metadata.replace("NAME", name), spec);
  }

  Manifest<? extends MatrixResource> read() {
    ManifestReader reader =
        new ManifestReader(Cases.SCHEMAS, "default")
            .read("case.yaml", new ByteArrayInputStream(yaml("case").getBytes(UTF_8)));
    Manifests all = reader.finish();
    return Stream.<List<? extends Manifest<?>>>of(
            all.users(), all.ratelimits(), all.homeservers(), all.rooms(), reader.directories())
        .<Manifest<?>>flatMap(List::stream)
        .findFirst()
        .orElseThrow();
  }

  @SuppressWarnings("unchecked")
  List<Problem> problems() {
    try {
      var manifest = (Manifest<MatrixResource>) read();
      return storedSpec.isEmpty()
          ? List.of()
          : manifest.problemsReplacing(stored().read().resource());
    } catch (InvalidManifestsException e) {
      return e.problems();
    }
  }
}
