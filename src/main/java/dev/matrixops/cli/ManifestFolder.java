package dev.matrixops.cli;

import dev.matrixops.importer.Import;
import dev.matrixops.importer.Update;
import dev.matrixops.manifest.InvalidManifestsException;
import dev.matrixops.manifest.ManifestReader;
import dev.matrixops.manifest.Schemas;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A folder that gets its files only once all of them are written. */
record ManifestFolder(Path path) {
  void requireUsable(boolean overwrite) {
    if (!Files.exists(path)) {
      return;
    }
    try (Stream<Path> files = Files.list(path)) {
      if (!overwrite && files.findAny().isPresent()) {
        throw new CommandException(
            path
                + " is not empty. Choose another folder, or add --overwrite to replace its files.");
      }
    } catch (IOException e) {
      throw unwritable();
    }
  }

  Path fileOf(Import.Document document) {
    return path.resolve(document.name() + ".yaml");
  }

  /** Takes the text of each file, which is in this folder or below it. */
  void write(Map<Path, String> files) {
    try {
      Path draft = Files.createTempDirectory(Files.createDirectories(path), ".import");
      try {
        List<Path> targets = List.copyOf(files.keySet());
        for (int i = 0; i < targets.size(); i++) {
          if (Files.isDirectory(targets.get(i))) {
            throw new CommandException(targets.get(i) + " is a folder. Move it away.");
          }
          Files.writeString(draft.resolve(i + ".yaml"), files.get(targets.get(i)));
        }
        for (int i = 0; i < targets.size(); i++) {
          Files.move(draft.resolve(i + ".yaml"), targets.get(i), StandardCopyOption.ATOMIC_MOVE);
        }
      } finally {
        remove(draft);
      }
    } catch (IOException e) {
      throw unwritable();
    }
  }

  /** Warns of the files that would get another user ID, which the cluster refuses. */
  Stream<String> otherUserIds(List<Import.Document> documents) {
    Schemas schemas = new Schemas();
    return documents.stream()
        .filter(document -> Files.isRegularFile(fileOf(document)))
        .flatMap(
            document -> {
              try {
                return new ManifestReader(schemas, "default")
                    .read(fileOf(document)).finish().users().stream()
                        .flatMap(old -> Update.otherUserId(old, document.userId()).stream());
              } catch (InvalidManifestsException e) {
                return Stream.empty();
              }
            });
  }

  private static void remove(Path draft) throws IOException {
    try (Stream<Path> files = Files.list(draft)) {
      for (Path file : files.toList()) {
        Files.delete(file);
      }
    }
    Files.delete(draft);
  }

  private CommandException unwritable() {
    return new CommandException(
        "Cannot write to "
            + path
            + ". Check that it is a folder in which you may write, and that the disk has room.");
  }
}
