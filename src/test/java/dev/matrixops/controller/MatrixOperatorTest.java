package dev.matrixops.controller;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.api.Condition;
import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixDirectory;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixResource;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserStatus;
import dev.matrixops.api.Reason;
import dev.matrixops.api.UserRatelimit;
import dev.matrixops.cluster.Clients;
import dev.matrixops.cluster.Tenure;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Wait;
import dev.matrixops.synapse.FakeSynapse;
import io.fabric8.kubernetes.api.model.SecretBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.dsl.base.CustomResourceDefinitionContext;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import io.fabric8.kubernetes.client.server.mock.KubernetesCrudDispatcher;
import io.fabric8.kubernetes.client.server.mock.KubernetesMockServer;
import io.fabric8.mockwebserver.Context;
import io.fabric8.mockwebserver.MockWebServer;
import io.fabric8.mockwebserver.http.MockResponse;
import java.net.InetAddress;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

/** The whole operator in this JVM, on fabric8's mock of the API server and a fake Synapse. */
class MatrixOperatorTest {
  /** Held, or the level would go with the logger. */
  private static final java.util.logging.Logger MOCK_LOG =
      java.util.logging.Logger.getLogger("io.fabric8.mockwebserver");

  private static final String BOT = "@bot:example.org";

  private final FakeSynapse synapse = new FakeSynapse();
  private final KubernetesMockServer cluster =
      new KubernetesMockServer(
          new Context(), new MockWebServer(), new HashMap<>(), new Crud(), false);
  private KubernetesClient client;
  private MatrixOperator operator;

  @BeforeEach
  void start() {
    MOCK_LOG.setLevel(java.util.logging.Level.WARNING);
    cluster.init(InetAddress.getLoopbackAddress(), 0);
    client = Clients.create(cluster.createClient().getConfiguration(), () -> {});
    Tenure tenure = new Tenure(false, System::nanoTime);
    operator = new MatrixOperator(client, Set.of(), tenure, Clock.systemUTC());
    operator.watch();
    operator.lead();
    client
        .resource(
            new SecretBuilder()
                .withNewMetadata()
                .withNamespace("matrix")
                .withName("admin")
                .endMetadata()
                .addToData("token", "dG9rZW4K")
                .build())
        .create();
  }

  @AfterEach
  void stop() throws InterruptedException {
    operator.drain(Duration.ofSeconds(5));
    operator.close();
    cluster.destroy();
    synapse.close();
  }

  @Test
  void aUserAndItsRatelimitWaitForTheirHomeserverAndThenConverge() {
    create("UserRatelimit", "bot", "{userId: bot, messagesPerSecond: 1, burstCount: 2}");
    create("MatrixUser", "bot", "{userId: bot, displayName: Bot, fieldOfANewerVersion: 1}");
    assertThat(
            awaitReason(MatrixUser.class, "bot", Reason.HOMESERVER_NOT_FOUND).status().conditions())
        .extracting(Condition::type)
        .containsExactly("Ready", "Reconciling");

    createHomeserver();

    assertThat(awaitReason(UserRatelimit.class, "bot", Reason.SYNCED).getFinalizers())
        .containsExactly(Contract.CLEANUP_FINALIZER);
    MatrixUser user = awaitReason(MatrixUser.class, "bot", Reason.SYNCED);
    assertThat(user.getFinalizers()).isEmpty();
    assertThat(user.status().origin()).isEqualTo(MatrixUserStatus.Origin.CREATED);
    assertThat(synapse.writes())
        .containsExactly(
            "PUT {\"displayname\":\"Bot\"}", "POST {\"messages_per_second\":1,\"burst_count\":2}");
  }

  @Test
  void aStrangersAccountIsWrittenOnlyOnceItIsAdopted() {
    synapse.put(BOT, "{displayname: Stranger, user_type: bot}");
    createHomeserver();
    create("MatrixUser", "bot", "{userId: bot, displayName: Bot, userType: bot}");
    MatrixUser user = awaitReason(MatrixUser.class, "bot", Reason.ADOPTION_REQUIRED);
    assertThat(synapse.writes()).isEmpty();

    client
        .resource(user)
        .patch(PatchContext.of(PatchType.JSON_MERGE), "{\"spec\": {\"adopt\": true}}");

    awaitReason(MatrixUser.class, "bot", Reason.SYNCED);
    assertThat(synapse.writes()).containsExactly("PUT {\"displayname\":\"Bot\"}");
  }

  @Test
  void theSweepFindsDriftAndTheDeletionPolicyRuns() {
    createHomeserver();
    create("MatrixUser", "bot", "{userId: bot, admin: false, deletionPolicy: Lock}");
    MatrixUser user = awaitReason(MatrixUser.class, "bot", Reason.SYNCED);

    synapse.put(BOT, "admin: true");
    Wait.until("the repair", () -> client.resource(user).get().status().lastDrift() != null);
    client.resource(user).delete();

    Wait.until("the deletion", () -> client.resource(user).get() == null);
    assertThat(synapse.writes())
        .containsExactly("PUT {}", "PUT {\"admin\":false}", "PUT {\"locked\":true}");
  }

  @Test
  void aValueFromANewerCrdStallsItsOwnResourceOnly() {
    createHomeserver();
    create("MatrixUser", "odd", "{userId: odd, mode: Rehearse}");
    create("MatrixUser", "bot", "{userId: bot}");

    awaitReason(MatrixUser.class, "bot", Reason.SYNCED);
    Wait.until(
        "the refusal",
        () ->
            operator
                .metrics()
                .contains("matrixops_resources{kind=\"MatrixUser\",reason=\"InvalidSpec\"} 1"));
    assertThat(synapse.writes()).hasSize(1);
    assertThat(operator.isLive()).isTrue();
  }

  @Test
  void theSdkIsGivenNothingToRunForAResourceAtRest() {
    create("MatrixUser", "bot", "{userId: bot}");
    awaitReason(MatrixUser.class, "bot", Reason.HOMESERVER_NOT_FOUND);
    var runs = new ListAppender<ILoggingEvent>();
    var sdk =
        (ch.qos.logback.classic.Logger)
            LoggerFactory.getLogger("io.javaoperatorsdk.operator.processing.event");
    runs.start();
    sdk.setAdditive(false);
    sdk.addAppender(runs);
    sdk.setLevel(Level.DEBUG);

    createHomeserver();
    awaitReason(MatrixUser.class, "bot", Reason.SYNCED);

    sdk.setLevel(null);
    sdk.detachAppender(runs);
    sdk.setAdditive(true);
    assertThat(List.copyOf(runs.list))
        .filteredOn(line -> line.getFormattedMessage().startsWith("Reconciling resource bot"))
        .hasSizeBetween(1, 5);
  }

  private void createHomeserver() {
    create(
        "MatrixHomeserver",
        "default",
        "{url: '"
            + synapse.url()
            + "', auth: {tokenSecretRef: {name: admin, key: token}}, drift: {sweepInterval: 1s}}");
  }

  private void create(String kind, String name, String spec) {
    JsonNode manifest =
        Json.object(
            "apiVersion",
            "matrixops.dev/v1alpha1",
            "kind",
            kind,
            "metadata",
            Json.object("name", name),
            "spec",
            Json.of(spec));
    client.raw(
        "/apis/matrixops.dev/v1alpha1/namespaces/matrix/" + kind.toLowerCase(Locale.ROOT) + "s",
        "POST",
        manifest.toString());
  }

  private <R extends MatrixResource> R awaitReason(Class<R> kind, String name, Reason reason) {
    return Wait.forValue(
        () -> client.resources(kind).inNamespace("matrix").withName(name).get(),
        resource -> resource.answered() && resource.status().reports(reason));
  }

  private static final class Crud extends KubernetesCrudDispatcher {
    Crud() {
      super(
          Stream.of(
                  MatrixHomeserver.class,
                  MatrixUser.class,
                  UserRatelimit.class,
                  MatrixRoom.class,
                  MatrixDirectory.class)
              .map(CustomResourceDefinitionContext::fromCustomResourceType)
              .toList());
    }

    /** The mock takes a list by the label matrixops.dev/watch=true for a watch. */
    @Override
    public MockResponse handleGet(String path) {
      return super.handleGet(path.replace("%2Fwatch", "%2Flabel"));
    }
  }
}
