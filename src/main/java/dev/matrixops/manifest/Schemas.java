package dev.matrixops.manifest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** The schemas of our kinds, from the CRDs that the build copies into the jar. */
public final class Schemas {
  /** From here on, a CRD says nothing about manifests, so reading it would only cost time. */
  private static final String STATUS = "\n          status:\n";

  private final Map<String, Node> byKind = new ConcurrentHashMap<>();

  /** Setting up CEL takes about as long as reading the first file and its schema. */
  private final CompletableFuture<CelRules> rules = CompletableFuture.supplyAsync(CelRules::new);

  /**
   * What the API server would refuse in this resource, which is made of maps, lists and scalars.
   */
  public List<Problem> problems(Map<String, Object> resource) {
    Node document = Node.of(resource);
    return validate("", document, document.text("kind"), Map.of()).problems();
  }

  /** Checks a document. With a stored resource, the rules about changes apply as well. */
  Validation.Result validate(String file, Node document, String kind, Map<?, ?> stored) {
    Node schema = byKind.computeIfAbsent(kind, Schemas::schema);
    return new Validation(file, rules.join()).of(document, schema, stored);
  }

  private static Node schema(String kind) {
    Node crd =
        resource("crds/" + kind.toLowerCase(Locale.ROOT).replaceFirst("y$", "ie") + "s.yaml");
    Node version = crd.get("spec").orElseThrow().items("versions").get(0);
    Node own = version.get("schema").flatMap(schema -> schema.get("openAPIV3Schema")).orElseThrow();
    Node.Mapping envelope = (Node.Mapping) resource("envelope.yaml");
    Map<String, Node> properties =
        new LinkedHashMap<>(((Node.Mapping) envelope.get("properties").orElseThrow()).fields());
    properties.put("spec", own.get("properties").flatMap(all -> all.get("spec")).orElseThrow());
    Map<String, Node> schema = new LinkedHashMap<>(envelope.fields());
    schema.put("properties", new Node.Mapping(0, properties));
    return new Node.Mapping(0, schema);
  }

  private static Node resource(String name) {
    try (InputStream in = requireNonNull(Schemas.class.getResourceAsStream(name), name)) {
      List<Node> documents = new ArrayList<>();
      String text = new String(in.readAllBytes(), UTF_8);
      int end = text.contains(STATUS) ? text.indexOf(STATUS) : text.length();
      YamlDocuments.read(new TextFile(name, text.substring(0, end)), documents::add, warning -> {});
      return documents.get(0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
