package dev.matrixops.manifest;

import dev.matrixops.manifest.text.Encoding;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.regex.Pattern;

/** A file's text, whichever Unicode encoding and line ends it was saved with. */
public record TextFile(String name, String text) {
  /** Files that were joined with {@code cat} have a byte-order mark in the middle. */
  private static final Pattern MARKS = Pattern.compile("(?md)^\\uFEFF+");

  /** Throws {@link InvalidManifestsException} for a file that cannot be read as text. */
  public static TextFile read(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      return read(file.toString(), in);
    } catch (IOException e) {
      throw unreadable(file.toString(), e);
    }
  }

  static TextFile read(String name, InputStream in) {
    try {
      String text = decode(name, in).replace("\r\n", "\n").replace('\r', '\n');
      return new TextFile(name, MARKS.matcher(text).replaceAll(""));
    } catch (IOException e) {
      throw unreadable(name, e);
    }
  }

  static InvalidManifestsException unreadable(String name, IOException error) {
    String why = "cannot be read: " + error.getMessage();
    if (error instanceof NoSuchFileException) {
      why = "no such file or folder";
    } else if (error instanceof AccessDeniedException) {
      why = "cannot be read: permission denied";
    }
    return new Problem(new Place(name, 0), "", why).raise();
  }

  Place line(int line) {
    return new Place(name, line);
  }

  /** Shows no content, which may be a secret. */
  @Override
  public String toString() {
    return name;
  }

  private static String decode(String name, InputStream in) throws IOException {
    int limit = Limits.FILE_MEBIBYTES << 20;
    byte[] bytes = in.readNBytes(limit + 1);
    if (bytes.length > limit) {
      throw new Problem(
              new Place(name, 0),
              "",
              "is larger than " + Limits.FILE_MEBIBYTES + " MiB; split it into several files")
          .raise();
    }
    Encoding found = Encoding.check(new ByteArrayInputStream(bytes), Encoding.unicodeOf(bytes));
    if (found.brokenLine() > 0) {
      String why = "is not valid " + found.charset() + "; save the file as UTF-8";
      throw new Problem(new Place(name, found.brokenLine()), "", why).raise();
    }
    return new String(bytes, found.charset());
  }
}
