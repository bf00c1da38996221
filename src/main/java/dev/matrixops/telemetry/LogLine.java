package dev.matrixops.telemetry;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.LayoutBase;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.matrixops.account.PlainText;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** Writes each event as one line, so that no text from outside can forge another. */
final class LogLine extends LayoutBase<ILoggingEvent> {
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSSX", Locale.ROOT)
          .withZone(ZoneOffset.UTC);
  private static final Pattern BARE = Pattern.compile("[^\\s\"=]+");

  private final Logging.Format format;

  LogLine(Logging.Format format) {
    this.format = format;
  }

  @Override
  public String doLayout(ILoggingEvent event) {
    Map<String, String> details = new LinkedHashMap<>();
    if (event.getKeyValuePairs() != null) {
      event.getKeyValuePairs().forEach(pair -> details.put(pair.key, String.valueOf(pair.value)));
    }
    if (event.getThrowableProxy() != null) {
      details.put("error", ThrowableProxyUtil.asString(event.getThrowableProxy()));
    }
    String time = TIME.format(event.getInstant());
    String logger = event.getLoggerName().substring(event.getLoggerName().lastIndexOf('.') + 1);
    if (format == Logging.Format.JSON) {
      ObjectNode line =
          JsonNodeFactory.instance
              .objectNode()
              .put("time", time)
              .put("level", event.getLevel().toString())
              .put("logger", logger)
              .put("message", event.getFormattedMessage());
      details.forEach(line::put);
      return PlainText.escape(line.toString()) + "\n";
    }
    StringBuilder line =
        new StringBuilder(
            String.format(
                "%s %-5s %s: %s", time, event.getLevel(), logger, event.getFormattedMessage()));
    details.forEach(
        (key, value) ->
            line.append(' ')
                .append(key)
                .append('=')
                .append(
                    BARE.matcher(value).matches() ? value : TextNode.valueOf(value).toString()));
    return PlainText.escape(line.toString()) + "\n";
  }
}
