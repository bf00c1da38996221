package dev.matrixops.manifest;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HexFormat;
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
    int limit = Limits.FILE_MEBIBYTES << 20;
    byte[] bytes;
    try {
      bytes = in.readNBytes(limit + 1);
    } catch (IOException e) {
      throw unreadable(name, e);
    }
    if (bytes.length > limit) {
      throw new Problem(
              new Place(name, 0),
              "",
              "is larger than " + Limits.FILE_MEBIBYTES + " MiB; split it into several files")
          .raise();
    }
    String text = decode(name, bytes).replace("\r\n", "\n").replace('\r', '\n');
    return new TextFile(name, MARKS.matcher(text).replaceAll(""));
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

  private static String decode(String name, byte[] bytes) {
    Charset charset = charset(bytes);
    CharBuffer text = CharBuffer.allocate(bytes.length);
    boolean malformed = charset.newDecoder().decode(ByteBuffer.wrap(bytes), text, true).isError();
    text.flip();
    if (malformed) {
      int line = 1 + (int) text.chars().filter(c -> c == '\n').count();
      throw new Problem(
              new Place(name, line), "", "is not valid " + charset + "; save the file as UTF-8")
          .raise();
    }
    return text.toString();
  }

  /** By the byte-order mark, or else by the zero bytes of a first character that is ASCII. */
  private static Charset charset(byte[] bytes) {
    String start = HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length));
    if (start.matches("0000feff|000000..")) {
      return Charset.forName("UTF-32BE");
    }
    if (start.matches("fffe0000|..000000")) {
      return Charset.forName("UTF-32LE");
    }
    if (start.matches("(feff|00..).*")) {
      return UTF_16BE;
    }
    return start.matches("(fffe|..00).*") ? UTF_16LE : UTF_8;
  }
}
