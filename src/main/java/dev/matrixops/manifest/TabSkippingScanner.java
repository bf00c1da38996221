package dev.matrixops.manifest;

import java.util.function.Supplier;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.reader.StreamReader;
import org.yaml.snakeyaml.scanner.Scanner;
import org.yaml.snakeyaml.scanner.ScannerException;
import org.yaml.snakeyaml.scanner.ScannerImpl;
import org.yaml.snakeyaml.tokens.Token;

/** YAML and kubectl allow a tab after a key or a value. SnakeYAML stops there, so we move it on. */
final class TabSkippingScanner implements Scanner {
  private final String text;
  private final StreamReader reader;
  private final Scanner scanner;
  private int codePoints;
  private int offset;

  TabSkippingScanner(String text) {
    LoaderOptions options = new LoaderOptions();
    options.setCodePointLimit(Integer.MAX_VALUE);
    this.text = text;
    this.reader = new StreamReader(text);
    this.scanner = new ScannerImpl(reader, options);
  }

  @Override
  public boolean checkToken(Token.ID... choices) {
    return skippingTabs(() -> scanner.checkToken(choices));
  }

  @Override
  public Token peekToken() {
    return skippingTabs(scanner::peekToken);
  }

  @Override
  public Token getToken() {
    return skippingTabs(scanner::getToken);
  }

  @Override
  public void resetDocumentIndex() {
    scanner.resetDocumentIndex();
  }

  private <T> T skippingTabs(Supplier<T> scan) {
    while (true) {
      try {
        return scan.get();
      } catch (ScannerException e) {
        if (!e.getProblem().startsWith("found character '\\t") || isIndentation()) {
          throw e;
        }
        while (reader.peek() == '\t' || reader.peek() == ' ') {
          reader.forward();
        }
      }
    }
  }

  private boolean isIndentation() {
    offset = text.offsetByCodePoints(offset, reader.getIndex() - codePoints);
    codePoints = reader.getIndex();
    int start = offset;
    while (start > 0 && text.charAt(start - 1) == ' ') {
      start--;
    }
    return start == 0 || text.charAt(start - 1) == '\n';
  }
}
