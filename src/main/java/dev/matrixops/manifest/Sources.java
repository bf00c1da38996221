package dev.matrixops.manifest;

import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Finds the manifests in a folder. */
final class Sources {
  private static final Pattern MANIFEST =
      Pattern.compile("(?i)(?!\\.|kustomization\\.).*\\.(ya?ml|json)");

  private Sources() {}

  /** The path itself, or the manifests in and below it, in the order of their names. */
  static List<Path> under(Path root) {
    if (!Files.isDirectory(root)) {
      return List.of(root);
    }
    List<Path> files = anyUnder(root);
    if (files.isEmpty()) {
      throw new Problem(new Place(root.toString(), 0), "", "holds no .yaml, .yml or .json file")
          .raise();
    }
    return files;
  }

  static List<Path> anyUnder(Path root) {
    List<Path> files = new ArrayList<>();
    try {
      Files.walkFileTree(
          root,
          Set.of(FileVisitOption.FOLLOW_LINKS),
          Integer.MAX_VALUE,
          new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult preVisitDirectory(Path folder, BasicFileAttributes unused) {
              boolean hidden = !folder.equals(root) && nameOf(folder).startsWith(".");
              return hidden ? FileVisitResult.SKIP_SUBTREE : FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
              if (!attributes.isOther() && MANIFEST.matcher(nameOf(file)).matches()) {
                files.add(file);
              }
              return FileVisitResult.CONTINUE;
            }
          });
    } catch (IOException e) {
      throw TextFile.unreadable(root.toString(), e);
    }
    return files.stream().sorted().toList();
  }

  private static String nameOf(Path path) {
    return String.valueOf(path.getFileName());
  }
}
