package dev.matrixops.importer;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** A list's bytes and their encoding. It is decoded as it is read, so that it is held only once. */
public final class ListText {
  private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");
  private static final Pattern MARK = Pattern.compile("efbbbf|fffe0000|0000feff|fffe|feff");
  private static final Pattern PACKED = Pattern.compile("504b0304|d0cf11e0|1f8b");

  private final byte[] bytes;
  private final int start;
  private final Charset charset;

  private ListText(byte[] bytes) {
    String first = HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length));
    if (PACKED.matcher(first).lookingAt()) {
      throw new UnreadableListException(
          "is a workbook or an archive; save the sheet as CSV, or unpack it");
    }
    Matcher mark = MARK.matcher(first);
    this.bytes = bytes;
    this.start = mark.lookingAt() ? mark.end() / 2 : 0;
    Charset unicode = unicode(first);
    boolean mayBeWindows = start == 0 && unicode.equals(UTF_8);
    this.charset = mayBeWindows && !hasUtf8Character(bytes) ? WINDOWS_1252 : unicode;
    requireWellFormed();
  }

  /** Throws {@link UnreadableListException} for what is no text, or too large. */
  public static ListText read(Path file) throws IOException {
    Limits.checkSize(Files.size(file), Limits.MEBIBYTES);
    if (Files.isRegularFile(file)) {
      return new ListText(Files.readAllBytes(file));
    }
    try (InputStream in = Files.newInputStream(file)) {
      return read(in);
    }
  }

  public static ListText read(InputStream in) throws IOException {
    byte[] bytes = in.readNBytes((Limits.MEBIBYTES << 20) + 1);
    Limits.checkSize(bytes.length, Limits.MEBIBYTES);
    return new ListText(bytes);
  }

  BufferedReader reader() {
    return new BufferedReader(
        new InputStreamReader(
            new ByteArrayInputStream(bytes, start, bytes.length - start), charset));
  }

  /** The text's beginning, up to this many characters. */
  String head(int length) throws IOException {
    char[] head = new char[length];
    return new String(head, 0, Math.max(0, reader().read(head)));
  }

  int size() {
    return bytes.length;
  }

  /** Every file that is not Unicode passes for Windows-1252, whichever code page it has. */
  boolean isGuessed() {
    return charset.equals(WINDOWS_1252)
        && IntStream.range(0, bytes.length).anyMatch(index -> bytes[index] < 0);
  }

  /** By the byte-order mark, or else by the zero bytes of a first character that is ASCII. */
  private static Charset unicode(String first) {
    if (first.matches("0000feff|000000..")) {
      return Charset.forName("UTF-32BE");
    }
    if (first.matches("fffe0000|..000000")) {
      return Charset.forName("UTF-32LE");
    }
    if (first.matches("(feff|00..).*")) {
      return UTF_16BE;
    }
    return first.matches("(fffe|..00).*") ? UTF_16LE : UTF_8;
  }

  /** One is enough: a file that mixes the two encodings is refused, since either would misread. */
  private static boolean hasUtf8Character(byte[] bytes) {
    for (int i = 0; i + 1 < bytes.length; i++) {
      if ((bytes[i] & 0xc0) == 0xc0
          && new String(bytes, i, Math.min(4, bytes.length - i), UTF_8).charAt(0) != '\uFFFD') {
        return true;
      }
    }
    return false;
  }

  private void requireWellFormed() {
    CharsetDecoder decoder = charset.newDecoder();
    ByteBuffer in = ByteBuffer.wrap(bytes);
    CharBuffer out = CharBuffer.allocate(1 << 13);
    CoderResult result;
    do {
      result = decoder.decode(in, out.clear(), true);
    } while (result.isOverflow());
    if (result.isError()) {
      long line = (new String(bytes, 0, in.position(), charset) + ".").lines().count();
      throw new UnreadableListException(
          "line " + line + " is not valid " + charset + "; save the whole file as UTF-8");
    }
  }
}
