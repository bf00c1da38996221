package dev.matrixops.telemetry;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.encoder.LayoutWrappingEncoder;
import java.util.List;
import org.slf4j.LoggerFactory;

/** Sends logs to standard error, in UTF-8. */
public final class Logging {
  /** On a parse error these quote the raw object, which may be a Secret. */
  private static final List<String> QUOTING =
      List.of(
          "io.fabric8.kubernetes.client.dsl.internal",
          "io.fabric8.kubernetes.client.informers",
          "io.fabric8.kubernetes.model.jackson");

  private Logging() {}

  /** The shape of a line. */
  public enum Format {
    TEXT,
    JSON
  }

  /** {@code level} applies to the operator's own lines. The audit trail is always on. */
  public static void configure(Format format, org.slf4j.event.Level level) {
    LoggerContext context = reset();
    var encoder = new LayoutWrappingEncoder<ILoggingEvent>();
    encoder.setContext(context);
    encoder.setCharset(UTF_8);
    encoder.setLayout(new LogLine(format));
    encoder.start();
    var appender = new ConsoleAppender<ILoggingEvent>();
    appender.setContext(context);
    appender.setTarget("System.err");
    appender.setEncoder(encoder);
    appender.start();
    // Libraries log whole requests and resources at their lower levels, so they never get below
    // WARN.
    var root = context.getLogger(org.slf4j.Logger.ROOT_LOGGER_NAME);
    root.setLevel(level == org.slf4j.event.Level.ERROR ? Level.ERROR : Level.WARN);
    root.addAppender(appender);
    QUOTING.forEach(name -> context.getLogger(name).setLevel(Level.OFF));
    context.getLogger("dev.matrixops").setLevel(Level.convertAnSLF4JLevel(level));
    context.getLogger(Audit.LOGGER).setLevel(Level.INFO);
  }

  /** For commands whose output is not a log. */
  public static void off() {
    reset().getLogger(org.slf4j.Logger.ROOT_LOGGER_NAME).setLevel(Level.OFF);
  }

  private static LoggerContext reset() {
    LoggerContext context = (LoggerContext) LoggerFactory.getILoggerFactory();
    context.reset();
    return context;
  }
}
