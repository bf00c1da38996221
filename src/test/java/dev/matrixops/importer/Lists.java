package dev.matrixops.importer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.bulk.Bulk;
import dev.matrixops.export.Envelope;
import dev.matrixops.stack.Checkout;
import dev.matrixops.stack.Io;
import dev.matrixops.stack.Json;
import java.io.ByteArrayInputStream;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Imports a list that a test spells out. */
final class Lists {
  static final String PASSWORD = "sample-password";

  private Lists() {}

  static String example(String name) {
    return Io.read(Checkout.file("examples/import/" + name));
  }

  static Request columns(Map<Column, String> columns) {
    return new Request(
        Optional.empty(),
        columns,
        Optional.empty(),
        Optional.empty(),
        false,
        Optional.empty(),
        false);
  }

  static Import.Result read(String text) {
    return read(text, columns(Map.of()));
  }

  static Import.Result read(String text, Request request) {
    return read(text.getBytes(UTF_8), request);
  }

  /** Whatever else a test expects, no password comes out. */
  static Import.Result read(byte[] bytes, Request request) {
    Import work = new Import(request, new Envelope(Optional.empty(), Optional.empty()), Map.of());
    Import.Result result =
        Io.get(
            () ->
                work.run(
                    ListText.read(new ByteArrayInputStream(bytes)),
                    new Bulk(2, Clock.systemUTC(), progress -> {})));
    assertThat(result.toString()).doesNotContain(PASSWORD);
    return result;
  }

  /** The specs, as another YAML parser reads them. */
  static List<JsonNode> specs(Import.Result result) {
    assertThat(result.errors()).isEmpty();
    return result.documents().stream()
        .map(document -> Json.of(document.yaml()).path("spec"))
        .toList();
  }

  static void assertSpecs(Import.Result result, String... expected) {
    assertThat(specs(result)).isEqualTo(Stream.of(expected).map(Json::of).toList());
  }

  static Request format(Format format) {
    return new Request(
        Optional.of(format),
        Map.of(),
        Optional.empty(),
        Optional.empty(),
        false,
        Optional.empty(),
        false);
  }

  static Request authProvider(String id) {
    return new Request(
        Optional.empty(),
        Map.of(),
        Optional.of(id),
        Optional.empty(),
        false,
        Optional.empty(),
        false);
  }
}
