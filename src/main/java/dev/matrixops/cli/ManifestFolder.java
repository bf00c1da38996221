package dev.matrixops.cli;

import dev.matrixops.importer.Import;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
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

  void write(List<Import.Document> documents) {
    try {
      Path draft = Files.createTempDirectory(Files.createDirectories(path), ".import");
      try {
        for (Import.Document document : documents) {
          if (Files.isDirectory(file(path, document))) {
            throw new CommandException(file(path, document) + " is a folder. Move it away.");
          }
          Files.writeString(file(draft, document), document.yaml());
        }
        for (Import.Document document : documents) {
          Files.move(file(draft, document), file(path, document), StandardCopyOption.ATOMIC_MOVE);
        }
      } finally {
        remove(draft);
      }
    } catch (IOException e) {
      throw unwritable();
    }
  }

  private static Path file(Path folder, Import.Document document) {
    return folder.resolve(document.name() + ".yaml");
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
