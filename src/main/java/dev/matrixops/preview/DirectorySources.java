package dev.matrixops.preview;

import dev.matrixops.api.MatrixDirectory;
import dev.matrixops.api.MatrixDirectorySpec;
import dev.matrixops.directory.Snapshot;
import dev.matrixops.manifest.Manifest;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;

/**
 * The MatrixDirectories of the files and of the cluster, and the way to read one.
 *
 * @param reader takes a spec and the one that the cluster has under its name; throws a refusal
 */
public record DirectorySources(
    List<Manifest<MatrixDirectory>> declared,
    List<MatrixDirectory> stored,
    BiFunction<MatrixDirectorySpec, Optional<MatrixDirectorySpec>, Snapshot> reader) {
  static final DirectorySources NONE =
      new DirectorySources(
          List.of(),
          List.of(),
          (spec, stored) -> {
            throw new IllegalStateException("There is no directory.");
          });
}
