package dev.matrixops.preview;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.matrixops.account.Authority;
import dev.matrixops.account.Sensitive;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.UserRatelimit;
import dev.matrixops.bulk.Bulk;
import dev.matrixops.inventory.Inventory;
import dev.matrixops.manifest.ManifestReader;
import dev.matrixops.manifest.Manifests;
import dev.matrixops.manifest.Schemas;
import dev.matrixops.stack.Json;
import dev.matrixops.synapse.Endpoint;
import dev.matrixops.synapse.Server;
import dev.matrixops.synapse.Synapse;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import mockwebserver3.Dispatcher;
import mockwebserver3.MockResponse;
import mockwebserver3.MockWebServer;
import mockwebserver3.RecordedRequest;

/** Canned replies of a Synapse for example.org, and perhaps a cluster, to make plans against. */
final class Scene implements AutoCloseable {
  private static final Schemas SCHEMAS = new Schemas();
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String STORED =
      "metadata: {creationTimestamp: '2025-01-01T00:00:00Z', generation: 1}";

  private final MockWebServer synapse = new MockWebServer();
  private final Map<String, JsonNode> replies = new HashMap<>();
  private final List<MatrixHomeserver> homeservers = new ArrayList<>();
  private final List<MatrixUser> users = new ArrayList<>();
  private final List<UserRatelimit> ratelimits = new ArrayList<>();

  Scene() throws IOException {
    replies.put("v1/username_available", Json.of("available: true"));
    synapse.setDispatcher(
        new Dispatcher() {
          @Override
          public MockResponse dispatch(RecordedRequest request) {
            List<String> path = request.getUrl().pathSegments();
            JsonNode reply = replies.get(String.join("/", path.subList(2, path.size())));
            return reply == null
                ? new MockResponse.Builder().code(404).body("{\"errcode\":\"M_NOT_FOUND\"}").build()
                : new MockResponse.Builder().body(reply.toString()).build();
          }
        });
    synapse.start(InetAddress.getLoopbackAddress(), 0);
  }

  static String user(String name, String spec) {
    return manifest(
        "MatrixUser", name, "userId: " + name.replaceAll(".*/|\\..*", "") + ", " + spec);
  }

  static String ratelimit(String name, String spec) {
    return manifest("UserRatelimit", name, "userId: " + name + ", " + spec);
  }

  static String homeserver(String name, String url, String spec) {
    return manifest(
        "MatrixHomeserver",
        name,
        "url: '" + url + "', auth: {tokenSecretRef: {name: a, key: b}}, " + spec);
  }

  /**
   * The name is [NAMESPACE/]NAME; in a MatrixUser's, a suffix after a dot is not in the user ID.
   */
  private static String manifest(String kind, String name, String spec) {
    String[] parts = (name.contains("/") ? name : "matrix/" + name).split("/");
    return "{apiVersion: matrixops.dev/v1alpha1, kind: %s, metadata: {namespace: %s, name: %s}, spec: {%s}}"
        .formatted(kind, parts[0], parts[1], spec);
  }

  /** An account, in Synapse's own field names. */
  Scene account(String localpart, String fields) {
    String id = "@" + localpart + ":example.org";
    JsonNode blank =
        Json.of(
            "{name: '"
                + id
                + "', admin: false, deactivated: false, erased: false, locked: false, creation_ts:"
                + " 0, threepids: [], external_ids: []}");
    JsonNode account = Json.merge(blank, Json.of("{" + fields + "}"));
    replies.put("v2/users/" + id, account);
    for (JsonNode address : account.path("threepids")) {
      replies.put(
          "v1/threepid/email/users/" + address.path("address").asText(),
          Json.object("user_id", id));
    }
    return reply("v1/users/" + id + "/override_ratelimit", "{}");
  }

  Scene reply(String path, String yaml) {
    replies.put(path, Json.of(yaml));
    return this;
  }

  /** Gives the scene a cluster, with the MatrixHomeserver matrix/default. */
  Scene cluster(String spec) {
    return stored(homeserver("default", "http://synapse", spec), "");
  }

  /** A resource in the cluster that holds its account. */
  Scene holding(String manifest, String status) {
    String id = "@" + Json.of(manifest).at("/spec/userId").asText() + ":example.org";
    String claim =
        manifest.contains("MatrixUser")
            ? "origin: Created, accountCreatedAt: '1970-01-01T00:00:00Z', "
            : "";
    return stored(manifest, "holdsAccount: true, userId: '" + id + "', " + claim + status);
  }

  Scene stored(String manifest, String status) {
    Manifests read = read(manifest);
    JsonNode more = Json.merge(Json.of(STORED), Json.of("status: {" + status + "}"));
    read.homeservers()
        .forEach(each -> homeservers.add(with(each.resource(), more, MatrixHomeserver.class)));
    read.users().forEach(each -> users.add(with(each.resource(), more, MatrixUser.class)));
    read.ratelimits()
        .forEach(each -> ratelimits.add(with(each.resource(), more, UserRatelimit.class)));
    return this;
  }

  Report plan(String... manifests) {
    return preview().of(read(manifests), namespace -> false);
  }

  Report prune(String... manifests) {
    return preview().of(read(manifests), namespace -> true);
  }

  @Override
  public void close() {
    synapse.close();
  }

  private Preview preview() {
    return new Preview(
        Synapse.at(new Endpoint("http://127.0.0.1:" + synapse.getPort(), Optional.empty(), 4))
            .as(new Sensitive("token")),
        new Server(new UserId("operator", "example.org"), "1.163.2", Authority.SYNAPSE),
        homeservers.stream()
            .findFirst()
            .map(
                own ->
                    new Inventory(
                        own,
                        homeservers,
                        users,
                        ratelimits,
                        namespace -> Optional.empty(),
                        Optional.empty())),
        Clock.systemUTC(),
        new Bulk(4, Clock.systemUTC(), line -> {}));
  }

  /** Manifest n is on line 2n. */
  private static Manifests read(String... manifests) {
    String yaml = "---\n" + String.join("\n---\n", manifests);
    return new ManifestReader(SCHEMAS, "matrix")
        .read("f", new ByteArrayInputStream(yaml.getBytes(UTF_8)))
        .finish();
  }

  private static <T> T with(T resource, JsonNode more, Class<T> type) {
    return JSON.convertValue(Json.merge(JSON.valueToTree(resource), more), type);
  }
}
