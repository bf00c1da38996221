package dev.matrixops.importer;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.matrixops.manifest.text.Encoding;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.SequenceInputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;

/** A list's text. A file is read as often as needed, and only a pipe is held in memory. */
public final class ListText {
  private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");
  private static final int PART = 1 << 16;

  private interface Source {
    InputStream open() throws IOException;
  }

  private final Source source;
  private final long size;
  private final Memory memory;
  private final Charset charset;

  private ListText(Source source, long size, Memory memory) throws IOException {
    this.source = source;
    this.size = size;
    this.memory = memory;
    this.charset = charsetOf(source);
  }

  /** Throws {@link UnreadableListException} for what is no text, or too large. */
  public static ListText read(Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      try (InputStream in = Files.newInputStream(file)) {
        return read(in);
      }
    }
    Limits.checkSize(Files.size(file), Limits.MEBIBYTES);
    return new ListText(() -> Files.newInputStream(file), Files.size(file), new Memory());
  }

  public static ListText read(InputStream in) throws IOException {
    Memory memory = new Memory();
    List<byte[]> parts = new ArrayList<>();
    long size = 0;
    for (byte[] part = in.readNBytes(PART); part.length > 0; part = in.readNBytes(PART)) {
      size += part.length;
      Limits.checkSize(size, Limits.MEBIBYTES);
      memory.reserve(part.length);
      parts.add(part);
    }
    return new ListText(
        () ->
            new SequenceInputStream(
                Collections.enumeration(parts.stream().map(ByteArrayInputStream::new).toList())),
        size,
        memory);
  }

  /** The text after its byte-order mark. */
  BufferedReader reader() throws IOException {
    BufferedReader reader = new BufferedReader(new InputStreamReader(source.open(), charset));
    reader.mark(1);
    if (reader.read() != '\uFEFF') {
      reader.reset();
    }
    return reader;
  }

  /** The text's beginning, up to this many characters. */
  String head(int length) throws IOException {
    char[] head = new char[(int) Math.min(length, size)];
    int filled = 0;
    try (BufferedReader reader = reader()) {
      for (int more = 0; more >= 0 && filled < head.length; ) {
        more = reader.read(head, filled, head.length - filled);
        filled += Math.max(0, more);
      }
    }
    return new String(head, 0, filled);
  }

  long size() {
    return size;
  }

  Memory memory() {
    return memory;
  }

  /** Every file that is not Unicode passes for Windows-1252, whichever code page it has. */
  boolean isGuessed() {
    return charset.equals(WINDOWS_1252);
  }

  private static Charset charsetOf(Source source) throws IOException {
    byte[] start;
    try (InputStream in = source.open()) {
      start = in.readNBytes(4);
    }
    if (HexFormat.of().formatHex(start).matches("504b0304|d0cf11e0|1f8b.*")) {
      throw new UnreadableListException(
          "is a workbook or an archive; save the sheet as CSV, or unpack it");
    }
    Encoding found = Encoding.check(source.open(), Encoding.unicodeOf(start));
    // A file that mixes the two encodings is refused, since either would misread it.
    if (found.brokenLine() > 0 && found.charset().equals(UTF_8) && !found.beyondAscii()) {
      found = Encoding.check(source.open(), WINDOWS_1252);
    }
    if (found.brokenLine() > 0) {
      throw new UnreadableListException(
          "line %d is not valid %s; save the whole file as UTF-8"
              .formatted(found.brokenLine(), found.charset()));
    }
    return found.charset();
  }
}
