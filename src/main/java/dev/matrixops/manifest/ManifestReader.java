package dev.matrixops.manifest;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixDirectory;
import dev.matrixops.api.MatrixDirectorySpec;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixHomeserverSpec;
import dev.matrixops.api.MatrixResource;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.api.MatrixRoomSpec;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.Name;
import dev.matrixops.api.UserRatelimit;
import dev.matrixops.api.UserRatelimitSpec;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.client.CustomResource;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Gathers the resources of our kinds from any number of files, and all that is wrong. */
public final class ManifestReader {
  private static final String API_VERSION = Contract.GROUP + "/" + Contract.VERSION;
  private static final List<String> KINDS =
      List.of("MatrixHomeserver", "MatrixUser", "UserRatelimit", "MatrixRoom", "MatrixDirectory");

  private final String defaultNamespace;
  private final Schemas schemas;
  private final ObjectMapper json =
      new ObjectMapper().setDefaultPropertyInclusion(JsonInclude.Include.NON_NULL);
  private final List<Manifest<MatrixUser>> users = new ArrayList<>();
  private final List<Manifest<UserRatelimit>> ratelimits = new ArrayList<>();
  private final List<Manifest<MatrixRoom>> rooms = new ArrayList<>();
  private final List<Manifest<MatrixDirectory>> directories = new ArrayList<>();
  private final List<Manifest<MatrixHomeserver>> homeservers = new ArrayList<>();
  private final Map<String, Map<String, String>> namespaceLabels = new HashMap<>();
  private final Map<Name, Node> configMaps = new HashMap<>();
  private final Map<String, Place> declared = new HashMap<>();
  private final Set<Path> files = new HashSet<>();
  private final List<Problem> problems = new ArrayList<>();
  private final List<Problem> warnings = new ArrayList<>();

  /** Resources that name no namespace get the given one. */
  public ManifestReader(Schemas schemas, String defaultNamespace) {
    this.schemas = schemas;
    this.defaultNamespace = defaultNamespace;
  }

  /** Reads a file, or the manifests in and below a folder. */
  public ManifestReader read(Path path) {
    return read(() -> Sources.under(path));
  }

  /** The same for a folder that may be empty, or not there yet. */
  public ManifestReader readAny(Path folder) {
    return read(() -> Files.isDirectory(folder) ? Sources.anyUnder(folder) : List.of());
  }

  private ManifestReader read(Supplier<List<Path>> sources) {
    return noting(
        () ->
            sources.get().stream()
                .filter(file -> files.add(file.toAbsolutePath().normalize()))
                .forEach(file -> noting(() -> read(TextFile.read(file)))));
  }

  public ManifestReader read(String name, InputStream in) {
    return noting(() -> read(TextFile.read(name, in)));
  }

  private void read(TextFile file) {
    Consumer<Node> documents = document -> add(file.name(), document);
    if (!JsonDocuments.looksLikeJson(file)) {
      YamlDocuments.read(file, documents, warnings::add);
      return;
    }
    try {
      JsonDocuments.read(file, warnings::add).forEach(documents);
    } catch (InvalidManifestsException notJson) {
      // Like kubectl, try YAML, which allows comments and --- between JSON documents.
      try {
        YamlDocuments.read(file, documents, warnings::add);
      } catch (InvalidManifestsException notYaml) {
        throw notJson;
      }
    }
  }

  /** Throws {@link InvalidManifestsException} unless all that was read is valid. */
  public Manifests finish() {
    if (!problems.isEmpty()) {
      throw new InvalidManifestsException(problems);
    }
    return new Manifests(users, ratelimits, homeservers, namespaceLabels, warnings, rooms);
  }

  public List<Manifest<MatrixDirectory>> directories() {
    return directories;
  }

  /** A ConfigMap among the files, which may hold an avatar. */
  public Optional<ConfigMap> configMap(Name name) {
    return Optional.ofNullable(configMaps.get(name))
        .map(
            document -> {
              ConfigMap found = new ConfigMap();
              found.setData(texts(document, "data"));
              found.setBinaryData(texts(document, "binaryData"));
              return found;
            });
  }

  private ManifestReader noting(Runnable reading) {
    try {
      reading.run();
    } catch (InvalidManifestsException e) {
      problems.addAll(e.problems());
    }
    return this;
  }

  private void add(String file, Node document) {
    if (document instanceof Node.Null) {
      return;
    }
    Place place = new Place(file, document.line());
    String kind = document.text("kind");
    String apiVersion = document.text("apiVersion");
    if (!(document instanceof Node.Mapping)) {
      problems.add(
          new Problem(
              place,
              "",
              "is not a Kubernetes resource; separate resources with ---, or use a List"));
    } else if (kind.isEmpty() || apiVersion.isEmpty()) {
      problems.add(new Problem(place, kind.isEmpty() ? "kind" : "apiVersion", "is required"));
    } else if (kind.endsWith("List") && isList(document)) {
      document.items("items").forEach(item -> add(file, item));
    } else if (kind.equals("Namespace") && apiVersion.equals("v1")) {
      document.get("metadata").ifPresent(this::addNamespace);
    } else if (kind.equals("ConfigMap") && apiVersion.equals("v1")) {
      document
          .get("metadata")
          .map(this::metadata)
          .ifPresent(
              named -> configMaps.put(new Name(named.getNamespace(), named.getName()), document));
    } else if (KINDS.contains(kind) || apiVersion.startsWith(Contract.GROUP + "/")) {
      addOurs(file, document, kind);
    } else if (kind.equals("List")) {
      problems.add(problem(file, document, "items", "must be a list"));
    }
  }

  private static boolean isList(Node document) {
    return document.get("items").map(Node.Sequence.class::isInstance).orElse(true);
  }

  private void addOurs(String file, Node document, String kind) {
    if (!document.text("apiVersion").equals(API_VERSION)) {
      problems.add(problem(file, document, "apiVersion", "must be " + API_VERSION));
      return;
    }
    switch (kind) {
      case "MatrixUser" ->
          addResource(file, document, new MatrixUser(), MatrixUserSpec.class, users);
      case "UserRatelimit" ->
          addResource(file, document, new UserRatelimit(), UserRatelimitSpec.class, ratelimits);
      case "MatrixRoom" ->
          addResource(file, document, new MatrixRoom(), MatrixRoomSpec.class, rooms);
      case "MatrixDirectory" ->
          addResource(
              file, document, new MatrixDirectory(), MatrixDirectorySpec.class, directories);
      case "MatrixHomeserver" ->
          addResource(
              file, document, new MatrixHomeserver(), MatrixHomeserverSpec.class, homeservers);
      default ->
          problems.add(
              problem(file, document, "kind", "unknown kind" + Spelling.hint(kind, KINDS)));
    }
  }

  /** Only the spec goes through Jackson, which is slow to study the types around it. */
  private <S, T extends CustomResource<S, ?> & MatrixResource> void addResource(
      String file, Node document, T resource, Class<S> spec, List<Manifest<T>> into) {
    String kind = resource.getKind();
    Validation.Result result = schemas.validate(file, document, kind, Map.of());
    if (!result.problems().isEmpty()) {
      problems.addAll(result.problems());
      return;
    }
    resource.setSpec(json.convertValue(((Map<?, ?>) result.value()).get("spec"), spec));
    resource.setMetadata(metadata(document.get("metadata").orElseThrow()));
    Place place = new Place(file, document.line());
    String identity = kind + " " + Name.of(resource);
    Place earlier = declared.putIfAbsent(identity, place);
    if (earlier != null) {
      problems.add(
          new Problem(
              place,
              "metadata.name",
              identity + " is also declared at " + earlier + "; remove or rename one of them"));
    }
    into.add(
        new Manifest<>(
            resource,
            place,
            stored ->
                schemas
                    .validate(
                        file,
                        document,
                        kind,
                        Collections.singletonMap(
                            "spec", json.convertValue(stored.getSpec(), Map.class)))
                    .problems()));
  }

  /** The fields that envelope.yaml gives a type. */
  private ObjectMeta metadata(Node valid) {
    ObjectMeta metadata = new ObjectMeta();
    String namespace = valid.text("namespace");
    metadata.setName(valid.text("name"));
    metadata.setNamespace(namespace.isEmpty() ? defaultNamespace : namespace);
    valid.get("generateName").map(Node::text).ifPresent(metadata::setGenerateName);
    metadata.setLabels(texts(valid, "labels"));
    metadata.setAnnotations(texts(valid, "annotations"));
    valid.items("finalizers").forEach(name -> metadata.getFinalizers().add(name.text()));
    return metadata;
  }

  private static Map<String, String> texts(Node parent, String field) {
    Map<String, String> texts = new LinkedHashMap<>();
    if (parent.get(field).orElse(null) instanceof Node.Mapping stated) {
      for (String key : stated.fields().keySet()) {
        stated.get(key).ifPresent(value -> texts.put(key, value.text()));
      }
    }
    return texts;
  }

  private void addNamespace(Node metadata) {
    Map<String, String> labels = new HashMap<>();
    if (metadata.get("labels").orElse(null) instanceof Node.Mapping stated) {
      stated.fields().forEach((key, value) -> labels.put(key, value.text()));
    }
    labels.put("kubernetes.io/metadata.name", metadata.text("name"));
    namespaceLabels.put(metadata.text("name"), labels);
  }

  private static Problem problem(String file, Node document, String field, String message) {
    return new Problem(
        new Place(file, document.get(field).orElse(document).line()), field, message);
  }
}
