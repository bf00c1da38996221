package dev.matrixops.manifest.text;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.LineNumberReader;
import java.nio.charset.Charset;
import java.nio.charset.CodingErrorAction;
import java.util.HexFormat;

/**
 * How well some bytes read in a charset.
 *
 * @param brokenLine the first line that is not valid in it, or 0
 * @param beyondAscii whether any valid character is not ASCII
 */
public record Encoding(Charset charset, int brokenLine, boolean beyondAscii) {
  /** Unicode gives this to no character, so it can stand for bytes that are not valid. */
  private static final char BROKEN = '\uFFFF';

  /** By the byte-order mark, or else by the zero bytes of a first character that is ASCII. */
  public static Charset unicodeOf(byte[] bytes) {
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

  /** Reads the stream to its end, and closes it. */
  public static Encoding check(InputStream in, Charset charset) throws IOException {
    int line = 1;
    int brokenLine = 0;
    boolean beyondAscii = false;
    char[] part = new char[1 << 13];
    // This reader turns every kind of line end into \n.
    try (LineNumberReader text =
        new LineNumberReader(
            new InputStreamReader(
                in,
                charset
                    .newDecoder()
                    .onMalformedInput(CodingErrorAction.REPLACE)
                    .onUnmappableCharacter(CodingErrorAction.REPLACE)
                    .replaceWith(String.valueOf(BROKEN))))) {
      for (int length = text.read(part); length >= 0; length = text.read(part)) {
        for (int i = 0; i < length; i++) {
          if (part[i] == '\n') {
            line++;
          } else if (part[i] != BROKEN) {
            beyondAscii |= part[i] > 0x7f;
          } else if (brokenLine == 0) {
            brokenLine = line;
          }
        }
      }
    }
    return new Encoding(charset, brokenLine, beyondAscii);
  }
}
