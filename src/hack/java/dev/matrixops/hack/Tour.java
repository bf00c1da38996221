package dev.matrixops.hack;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.Session;
import dev.matrixops.fixture.SynapseAdmin;
import dev.matrixops.stack.Checkout;
import dev.matrixops.stack.Io;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.OperatorProcess;
import dev.matrixops.stack.Synapse;
import dev.matrixops.stack.Wait;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import io.fabric8.kubernetes.api.model.GenericKubernetesResourceList;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.SecretBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.dsl.NonNamespaceOperation;
import io.fabric8.kubernetes.client.dsl.Resource;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import okio.ByteString;

/** The story that hack/demo tells. Everything that it prints was read from the servers. */
final class Tour {
  private static final String BOT = "deploy-bot";
  private static final String ROW = "%-19s %-32s %-7s %s";

  private final KubernetesClient client;
  private final String namespace;
  private final SynapseAdmin synapse;
  private final OperatorProcess operator;

  Tour(KubernetesClient client, String namespace, Synapse synapse, OperatorProcess operator) {
    this.client = client;
    this.namespace = namespace;
    this.synapse = new SynapseAdmin(synapse);
    this.operator = operator;
  }

  void tell() {
    applyExamples();
    showAccounts();
    JsonNode bot = Json.of(objects("MatrixUser").withName(BOT).require());
    sendMessage(bot, makeRooms());
    moveTrainee();
    repairDrift(bot);
  }

  /** Returns when the operator ends. */
  void stayUp(Path kubeconfig) {
    heading("Everything stays up until you press Ctrl-C. In another terminal:");
    show(
        """
        export KUBECONFIG='%s'
        export SYNAPSE_URL=%s SYNAPSE_ADMIN_TOKEN=%s
        kubectl -n %s get matrix
        """
            .formatted(
                kubeconfig.toString().replace("'", "'\\''"),
                synapse.server().url(),
                synapse.server().admin().token(),
                namespace));
    ProcessHandle.of(operator.pid()).ifPresent(process -> process.onExit().join());
  }

  private void applyExamples() {
    heading("Applying the manifests in examples/");
    synapse.putAccount(
        synapse.server().userId("former-contractor"), "displayname: Former contractor");
    Secret secret =
        new SecretBuilder()
            .withNewMetadata()
            .withName("synapse")
            .endMetadata()
            .addToStringData("registration_shared_secret", synapse.server().registrationSecret())
            .build();
    client.secrets().inNamespace(namespace).resource(secret).create();
    try (Stream<Path> files = Io.get(() -> Files.list(Checkout.file("examples")))) {
      create(files.filter(file -> file.toString().endsWith(".yaml")).sorted());
    }
    Wait.until(
        "the examples to settle",
        () -> everything().allMatch(Tour::isSettled),
        () -> everything().map(Tour::row).collect(joining("\n", "", "\n")) + operator.tail(""));
    show(ROW.formatted("NAME", "USER ID", "READY", "REASON"));
    resources("MatrixUser").map(Tour::row).forEach(Tour::show);
  }

  private void showAccounts() {
    heading("The accounts, as Synapse reports them");
    String row = "%-32s %-20s %-5s %-6s %s";
    show(row.formatted("USER ID", "DISPLAY NAME", "TYPE", "ADMIN", "STATE"));
    for (JsonNode user : resources("MatrixUser").toList()) {
      String userId = user.at("/status/userId").asText();
      if (!synapse.exists(userId)) {
        String mode = user.at("/spec/mode").asText();
        show("%-32s (does not exist; its MatrixUser has mode: %s)".formatted(userId, mode));
        continue;
      }
      JsonNode account = synapse.account(userId);
      String state =
          Stream.of("deactivated", "locked")
              .filter(flag -> account.path(flag).asBoolean())
              .findFirst()
              .orElse("active");
      show(
          row.formatted(
              userId,
              account.path("displayname").asText("-"),
              account.path("user_type").asText("-"),
              account.path("admin").asBoolean(),
              state));
    }
  }

  /** Returns the ID of the room that the bot is in. */
  private String makeRooms() {
    heading(
        "Applying examples/rooms/team.yaml: a space, two rooms, and a trainee in the group ops");
    patchSpec(
        "MatrixHomeserver",
        "default",
        Json.of(
            "{managedRooms: ['#company:example.org', '#team-*:example.org'], liftOwnRateLimit:"
                + " true}"));
    create(Stream.of(Checkout.file("examples/rooms/team.yaml")));
    showRooms("team-ops");
    return roomId("team-ops");
  }

  private void moveTrainee() {
    heading("The trainee moves to the group sales, and loses the old room");
    patchSpec("MatrixUser", "trainee", Json.of("groups: [sales]"));
    showRooms("team-sales");
  }

  /** Waits until the trainee is in this team's room, and in no other's. */
  private void showRooms(String team) {
    String trainee = synapse.server().userId("trainee");
    List<String> teams = List.of("team-ops", "team-sales");
    Wait.until(
        "the trainee to be in " + team + " alone",
        () ->
            everything().allMatch(Tour::isSettled)
                && teams.stream()
                    .allMatch(name -> members(name).contains(trainee) == name.equals(team)),
        () -> operator.tail(""));
    teams.forEach(
        name ->
            show(
                "%-24s %s"
                    .formatted(
                        "#" + name + ":" + synapse.server().serverName(),
                        members(name).isEmpty() ? "-" : String.join(" ", members(name)))));
  }

  private List<String> members(String room) {
    String self =
        Json.of(objects("MatrixHomeserver").withName("default").require())
            .at("/status/adminUserId")
            .asText();
    return synapse
        .get("/v1/rooms/" + roomId(room) + "/members")
        .orFail()
        .path("members")
        .valueStream()
        .map(JsonNode::asText)
        .filter(id -> !id.equals(self))
        .sorted()
        .toList();
  }

  private String roomId(String room) {
    return Json.of(objects("MatrixRoom").withName(room).require()).at("/status/roomId").asText();
  }

  private void patchSpec(String kind, String name, JsonNode spec) {
    objects(kind)
        .withName(name)
        .patch(PatchContext.of(PatchType.JSON_MERGE), Json.object("spec", spec).toString());
  }

  private void sendMessage(JsonNode bot, String room) {
    String secret = bot.at("/spec/accessToken/secretName").asText();
    heading("The bot speaks there with the token from the Secret " + secret);
    String token =
        client
            .secrets()
            .inNamespace(namespace)
            .withName(secret)
            .require()
            .getData()
            .get("accessToken");
    Session session = synapse.session(ByteString.decodeBase64(token).utf8());

    session.send(room, "Deployed to production.").orFail();
    JsonNode last =
        synapse.get("/v1/rooms/" + room + "/messages?dir=b&limit=1").orFail().at("/chunk/0");
    show(last.path("sender").asText() + ": " + last.at("/content/body").asText());
  }

  private void repairDrift(JsonNode bot) {
    String userId = bot.at("/status/userId").asText();
    heading("Someone makes " + userId + " an admin, behind the operator's back");
    show("admin: " + synapse.putAccount(userId, "admin: true").path("admin"));

    heading("The operator's next sweep puts it right");
    JsonNode repaired = synapse.awaitAccount(userId, seen -> !seen.path("admin").asBoolean());
    show("admin: " + repaired.path("admin"));
    var events =
        client
            .v1()
            .events()
            .inNamespace(namespace)
            .withFields(Map.of("reason", "DriftCorrected", "involvedObject.name", BOT));
    Wait.forValue(() -> events.list().getItems(), found -> !found.isEmpty())
        .forEach(event -> show("Event " + event.getReason() + ": " + event.getMessage()));
  }

  /**
   * The files as they are, but for the namespace, and a homeserver that is local and swept often.
   */
  private void create(Stream<Path> files) {
    JsonNode local =
        Json.object(
            "spec",
            Json.object("url", synapse.server().url(), "drift", Json.of("sweepInterval: 2s")));
    files
        .flatMap(file -> Json.documents(Io.read(file)).stream())
        .map(it -> it.path("kind").asText().equals("MatrixHomeserver") ? Json.merge(it, local) : it)
        .map(it -> Json.merge(it, Json.object("metadata", Json.object("namespace", namespace))))
        .map(
            it ->
                client
                    .getKubernetesSerialization()
                    .convertValue(it, GenericKubernetesResource.class))
        .forEach(example -> objects(example.getKind()).resource(example).create());
  }

  private static boolean isSettled(JsonNode resource) {
    return ready(resource).path("reason").asText().matches("Connected|Synced|Drifted");
  }

  private static String row(JsonNode resource) {
    return ROW.formatted(
        resource.at("/metadata/name").asText(),
        resource.at("/status/userId").asText(),
        ready(resource).path("status").asText(),
        ready(resource).path("reason").asText());
  }

  private static JsonNode ready(JsonNode resource) {
    return resource
        .at("/status/conditions")
        .valueStream()
        .filter(condition -> condition.path("type").asText().equals("Ready"))
        .findFirst()
        .orElse(Json.object());
  }

  private Stream<JsonNode> everything() {
    return Stream.of("MatrixHomeserver", "MatrixRoom", "MatrixUser", "UserRatelimit")
        .flatMap(this::resources);
  }

  private Stream<JsonNode> resources(String kind) {
    return objects(kind).list().getItems().stream().map(Json::of);
  }

  private NonNamespaceOperation<
          GenericKubernetesResource,
          GenericKubernetesResourceList,
          Resource<GenericKubernetesResource>>
      objects(String kind) {
    return client.genericKubernetesResources("matrixops.dev/v1alpha1", kind).inNamespace(namespace);
  }

  private static void heading(String text) {
    System.out.printf("%n==> %s%n", text);
  }

  private static void show(String text) {
    System.out.print(text.indent(4));
  }
}
