package dev.matrixops.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Story;
import dev.matrixops.stack.Command;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.OperatorProcess;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import okio.ByteString;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What plan says of avatar, initialOnly, lockAfter and secretTemplate is what then happens. */
class PlanExtrasIT extends Story {
  private static final String PAST = "lockAfter: '2020-01-01T00:00:00Z'";
  private static final String FUTURE = "lockAfter: '2999-01-01T02:00:00+02:00'";

  private Homeserver server;

  @BeforeEach
  void connect() {
    server = homeserver();
  }

  @Test
  void anImageComesFromTheFilesBeforeTheClusterAndIsNotUploaded() {
    apply(configMap("stored", png("stored")));
    apply(configMap("edited", png("old")));
    String files =
        configMap("edited", png("new"))
            + configMap("drawing", ByteString.encodeUtf8("<svg/>").base64())
            + manifest("stored", avatar("stored"))
            + manifest("edited", avatar("edited"))
            + manifest("missing", avatar("missing"))
            + manifest("drawing", avatar("drawing"));

    Map<String, JsonNode> plan = plan(files, 2);

    assertThat(uploads()).isZero();
    assertThat(changes(plan.get("stored"))).containsExactly("avatarUrl: " + logoIn("stored"));
    assertThat(changes(plan.get("edited"))).containsExactly("avatarUrl: " + logoIn("edited"));
    assertThat(refusal(plan.get("missing"))).contains("ConfigMapNotFound", "missing", "logo.png");
    assertThat(refusal(plan.get("drawing"))).contains("InvalidSpec", logoIn("drawing"));

    applyAndExpect(files, plan);
    assertThat(shownBy("stored")).endsWith("stored");
    assertThat(shownBy("edited")).endsWith("new");
    assertThat(account("missing").hasNonNull("avatar_url")).isFalse();
    assertThat(account("drawing").hasNonNull("avatar_url")).isFalse();

    Map<String, JsonNode> next = plan(files.replace(png("new"), png("newer")), 2);

    assertThat(next.get("stored").path("action").asText()).isEqualTo("none");
    assertThat(changes(next.get("edited"))).containsExactly("avatarUrl: " + logoIn("edited"));
    assertThat(uploads()).isEqualTo(2);
  }

  @Test
  void withoutAClusterAnImageMustBeAmongTheFiles() {
    apply(configMap("logos", png("logo")));
    user("bot", avatar("logos")).awaitSynced();
    String files =
        manifest("bot", avatar("logos"))
            + manifest("absent", avatar("absent"))
            + manifest("garbled", avatar("garbled"))
            + manifest("huge", avatar("huge"))
            + configMap("logos", png("logo"))
            + configMap("garbled", "not base64!")
            + configMap("huge", png("x".repeat(1 << 20)));
    String token = synapse().server().admin().token();

    Map<String, JsonNode> plan = plan(Cli.direct(server.proxy().url(), token, "plan"), files, 2);

    assertThat(changes(plan.get("bot"))).isEmpty();
    assertThat(refusal(plan.get("bot"))).isBlank();
    assertThat(List.of("absent", "garbled", "huge"))
        .extracting(name -> refusal(plan.get(name)))
        .satisfiesExactly(
            absent -> assertThat(absent).contains("default/absent", "not among the files"),
            garbled -> assertThat(garbled).contains("InvalidSpec", "logo.png", "base64"),
            huge -> assertThat(huge).contains("InvalidSpec", "logo.png", "1 MiB"));
  }

  @Test
  void aConfigMapThatTheCallerMayNotReadHoldsUpNothingElse() {
    apply(configMap("logos", png("logo")));
    String reviewer = namespace().name() + ":reviewer";
    namespace().kubectl("create", "serviceaccount", "reviewer").orFail();
    namespace()
        .kubectl(
            "create",
            "role",
            "reviewer",
            "--verb=get,list",
            "--resource=secrets,matrixhomeservers,matrixrooms,matrixusers,userratelimits")
        .orFail();
    namespace()
        .kubectl("create", "rolebinding", "r", "--role=reviewer", "--serviceaccount", reviewer)
        .orFail();
    Command command =
        OperatorProcess.jar("plan", "--homeserver", server.metricLabel())
            .with("--kubeconfig", cluster().kubeconfigOf(namespace().name(), "reviewer"));

    Map<String, JsonNode> plan =
        plan(command, manifest("bot", avatar("logos")) + manifest("other", ""), 2);

    assertThat(refusal(plan.get("bot"))).contains("/logos", "Forbidden");
    assertThat(plan.get("other").path("action").asText()).isEqualTo("create");
  }

  @Test
  void initialFieldsArePlannedForANewAccountOnly() {
    String spec = "initialOnly: [displayName, avatar, password], displayName: First";
    user("own", "{" + spec + "}").awaitSynced();
    synapse().putAccount(id("own"), "displayname: Own");
    synapse().putAccount(id("adopted"), "displayname: Own");
    apply(configMap("logos", png("logo")));
    String all = spec + ", password: {generate: {secretName: %s}}, " + avatar("logos");
    String files =
        manifest("new", all.formatted("new"))
            + manifest("own", all.formatted("own"))
            + manifest("adopted", all.formatted("adopted") + ", adopt: true");

    Map<String, JsonNode> plan = plan(files, 1);

    assertThat(changes(plan.get("new")))
        .containsExactly(
            "displayName: First", "avatarUrl: " + logoIn("logos"), "password: set from Secret new");
    applyAndExpect(files, plan);
    assertThat(account("new").path("displayname").asText()).isEqualTo("First");
    assertThat(shownBy("new")).endsWith("logo");
    assertThat(synapse().acceptsPassword(id("new"), secret("new").get("password"))).isTrue();
    for (String name : List.of("own", "adopted")) {
      assertThat(changes(plan.get(name))).isEmpty();
      assertThat(account(name).path("displayname").asText()).isEqualTo("Own");
      assertThat(account(name).hasNonNull("avatar_url")).isFalse();
      assertThat(secret(name).exists()).isFalse();
    }
  }

  @Test
  void aLastDayIsALockOnceItHasPassedAndANoteUntilThen() {
    user("over", "").awaitSynced();
    user("extended", PAST).awaitSynced();
    user("moved", PAST).awaitSynced();
    synapse().putAccount(id("stranger"), "displayname: Stranger");
    String files =
        manifest("over", "locked: false, " + PAST)
            + manifest("extended", "locked: false, " + FUTURE)
            + manifest("moved", FUTURE)
            + manifest("stranger", FUTURE);

    Map<String, JsonNode> plan = plan(files, 2);

    assertThat(changes(plan.get("over"))).containsExactly("locked: true");
    assertThat(changes(plan.get("extended"))).containsExactly("locked: false");
    assertThat(changes(plan.get("moved"))).isEmpty();
    assertThat(refusal(plan.get("stranger"))).contains("AdoptionRequired");
    assertThat(List.of("over", "extended", "moved", "stranger"))
        .extracting(name -> plan.get(name).path("notes").toString())
        .satisfiesExactly(
            over -> assertThat(over).isEqualTo("[]"),
            extended -> assertThat(extended).contains("will be locked at 2999-01-01T00:00:00Z"),
            moved -> assertThat(moved).contains("stays locked", "locked: false"),
            stranger -> assertThat(stranger).isEqualTo("[]"));

    applyAndExpect(files, plan);
    assertThat(plan.keySet())
        .filteredOn(name -> account(name).path("locked").asBoolean())
        .containsExactlyInAnyOrder("over", "moved");
  }

  @Test
  void aTemplateIsRefusedIfItIsInvalidAndNotedIfItIsNew() {
    String spec = "password: {generate: {secretName: %s}}, secretTemplate: {labels: {%s}}";
    user("same", "{" + spec.formatted("same", "team: ops") + "}").awaitSynced();
    user("edited", "{" + spec.formatted("edited", "team: ops") + "}").awaitSynced();
    String files =
        manifest("same", spec.formatted("same", "team: ops"))
            + manifest("edited", spec.formatted("edited", "team: web"))
            + manifest("ours", spec.formatted("ours", "app.kubernetes.io/managed-by: me"))
            + manifest("spaced", spec.formatted("spaced", "team: two words"));

    Map<String, JsonNode> plan = plan(files, 2);

    assertThat(refusal(plan.get("ours"))).contains("InvalidSpec", "managed-by", "operator's own");
    assertThat(refusal(plan.get("spaced"))).contains("InvalidSpec", "value of team");
    assertThat(plan.get("same").path("notes").toString()).doesNotContain("secretTemplate");
    assertThat(plan.get("edited").path("notes").toString()).contains("secretTemplate");

    applyAndExpect(files, plan);
    assertThat(secret("edited").resource().json().at("/metadata/labels/team").asText())
        .isEqualTo("web");
    for (String name : List.of("ours", "spaced")) {
      assertThat(changes(plan.get(name))).isEmpty();
      assertThat(synapse().exists(id(name))).isFalse();
    }
  }

  private Map<String, JsonNode> plan(String files, int exitCode) {
    return plan(Cli.through(cluster(), server, "plan"), files, exitCode);
  }

  /** The entries by their names. Synapse must have had no write. */
  private Map<String, JsonNode> plan(Command command, String files, int exitCode) {
    server.proxy().forget();
    Command.Result result = command.with("-f", "-", "-o", "json").input(files).run();

    assertThat(result.err()).doesNotContain("error");
    assertThat(result.exitCode()).as(result.out()).isEqualTo(exitCode);
    assertThat(server.proxy().writes()).isEmpty();
    return Json.parse(result.out())
        .path("resources")
        .valueStream()
        .collect(Collectors.toMap(entry -> entry.path("name").asText(), entry -> entry));
  }

  /** Waits until each resource says what was planned. */
  private void applyAndExpect(String files, Map<String, JsonNode> plan) {
    namespace().kubectlApply(files).orFail();
    plan.forEach(
        (name, entry) -> {
          Resource user = namespace().resource("MatrixUser", name);
          user.awaitReason(entry.path("reason").asText("Synced"));
          assertThat(user.message()).contains(entry.path("message").asText());
        });
  }

  private static List<String> changes(JsonNode entry) {
    return entry
        .path("changes")
        .valueStream()
        .map(change -> change.path("field").asText() + ": " + change.path("new").asText())
        .toList();
  }

  private static String refusal(JsonNode entry) {
    return entry.path("reason").asText() + " " + entry.path("message").asText();
  }

  private String manifest(String name, String spec) {
    return """
    ---
    apiVersion: matrixops.dev/v1alpha1
    kind: MatrixUser
    metadata: {name: %s}
    spec: {userId: %s, %s}
    """
        .formatted(name, localpart(name), spec);
  }

  private static String configMap(String name, String content) {
    return """
    ---
    {apiVersion: v1, kind: ConfigMap, metadata: {name: %s}, binaryData: {logo.png: '%s'}}
    """
        .formatted(name, content);
  }

  private static String avatar(String configMap) {
    return "avatar: {configMapRef: {name: " + configMap + ", key: logo.png}}";
  }

  private static String png(String content) {
    return ByteString.decodeHex("89504e470d0a1a0a" + ByteString.encodeUtf8(content).hex()).base64();
  }

  private String logoIn(String configMap) {
    return "logo.png in the ConfigMap " + namespace().name() + "/" + configMap;
  }

  private JsonNode account(String name) {
    return synapse().account(id(name));
  }

  private String shownBy(String name) {
    return server.admin().download(account(name).path("avatar_url").asText()).text();
  }

  private int uploads() {
    return synapse()
        .get("/v1/users/" + Http.segment(server.admin().userId()) + "/media")
        .orFail()
        .path("total")
        .asInt();
  }
}
