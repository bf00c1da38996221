package dev.matrixops.account;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class PlainTextTest {
  @Test
  void stripsWhatPythonStrips() {
    assertThat(PlainText.strip("\u00A0\u0085\t a b\u202F\u001F\n")).isEqualTo("a b");
    assertThat(PlainText.strip("\u200Ba")).isEqualTo("\u200Ba");
  }

  @Test
  void escapesWhatATerminalWouldObeyAndNothingElse() {
    assertThat(PlainText.escape("a\033[2J\r\n\u202E é😀$1"))
        .isEqualTo("a\\u001b[2J\\u000d\\u000a\\u202e é😀$1");
  }

  @Test
  void shortensBetweenCharacters() {
    assertThat(PlainText.shorten("😀".repeat(9), 5)).isEqualTo("😀😀...");
    assertThat(PlainText.shorten("😀".repeat(5), 5)).isEqualTo("😀".repeat(5));
  }
}
