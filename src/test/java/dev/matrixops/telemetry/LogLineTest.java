package dev.matrixops.telemetry;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.LoggingEvent;
import dev.matrixops.stack.Json;
import org.junit.jupiter.api.Test;
import org.slf4j.event.KeyValuePair;

class LogLineTest {
  private static final String FORGERY = "a\n2026-01-01 INFO audit: \"forged\"\033[2J";

  @Test
  void textFromOutsideCannotStartALineOrAKey() {
    String line = new LogLine(Logging.Format.TEXT).doLayout(event());
    assertThat(line)
        .hasLineCount(1)
        .doesNotContain("\033")
        .contains(" account=\"a\\n2026-01-01 INFO audit: \\\"forged\\\"");
  }

  @Test
  void aJsonLineReadsBackAsItWasLogged() {
    String line = new LogLine(Logging.Format.JSON).doLayout(event());
    assertThat(line).hasLineCount(1);
    assertThat(Json.parse(line).path("message").asText()).isEqualTo(FORGERY);
    assertThat(Json.parse(line).path("account").asText()).isEqualTo(FORGERY);
  }

  private static LoggingEvent event() {
    var event =
        new LoggingEvent(
            "",
            new LoggerContext().getLogger("audit"),
            Level.INFO,
            FORGERY,
            new IllegalStateException("x"),
            null);
    event.addKeyValuePair(new KeyValuePair("account", FORGERY));
    return event;
  }
}
