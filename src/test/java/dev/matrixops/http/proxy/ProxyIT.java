package dev.matrixops.http.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.OwnOperator;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Story;
import dev.matrixops.stack.Cluster;
import dev.matrixops.stack.Command;
import dev.matrixops.stack.Io;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Loopback;
import dev.matrixops.stack.OperatorProcess;
import dev.matrixops.stack.Scratch;
import dev.matrixops.stack.Synapse;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import okhttp3.tls.HeldCertificate;
import okio.ByteString;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The jar has a hosts file in place of DNS, so a name that it lacks works only through a proxy. */
@OwnOperator
class ProxyIT extends Story {
  private static final String PASSWORD = "open-sesame";
  private static final String LOGIN = "gate:" + PASSWORD + "@";

  private final Scratch files = closeAfterwards(Scratch.create());
  private final ForwardingProxy proxy = closeAfterwards(ForwardingProxy.plain());

  @Test
  void aStarInNoProxySendsEverythingDirect() {
    declareHomeserver("synapse.test");
    String url = "http://" + proxy.address();

    inspect(kubeconfig(""), "kube.test", "synapse.test")
        .env("HTTPS_PROXY", url)
        .env("HTTP_PROXY", url)
        .env("NO_PROXY", "*")
        .run()
        .orFail();

    assertThat(proxy.requests()).isEmpty();
  }

  @Test
  void theOperatorWatchesAndWritesThroughAProxyWhosePasswordItNeverShows() {
    proxy.requiring("gate", PASSWORD);
    OperatorProcess operator = operatorWith(LOGIN + proxy.address()).start();
    Homeserver server = declareHomeserver("synapse.test").awaitConnected();

    Resource bot = user("bot", "accessToken: {secretName: token}").awaitSynced();

    assertThat(synapse().session(secret("token").get("accessToken")).works()).isTrue();
    assertThat(proxy.requests()).contains("CONNECT kube.test", "PUT synapse.test");

    proxy.requiring("gate", "changed");
    // The tunnels to Kubernetes stay open, so the status can still be written.
    server.resource().awaitReason("Unreachable");
    assertThat(operator.log() + server.resource().json() + bot.json())
        .doesNotContain(PASSWORD, ByteString.encodeUtf8("gate:" + PASSWORD).base64());
  }

  @Test
  void theOperatorSaysAtItsStartThatTheProxyRefusesItsPassword() {
    proxy.requiring("gate", "changed");
    OperatorProcess operator = operatorWith(LOGIN + proxy.address()).launch();

    assertThat(operator.awaitExit()).isOne();
    assertThat(operator.log())
        .contains("The proxy in https_proxy wants another user name or password")
        .doesNotContain(PASSWORD);
  }

  @Test
  void aCommandGoesThroughSocks() {
    proxy.requiring("gate", PASSWORD);
    declareHomeserver("synapse.test");
    String url = "socks5://" + LOGIN + proxy.address();

    inspect(kubeconfig("")).env("HTTPS_PROXY", url).env("HTTP_PROXY", url).run().orFail();

    assertThat(proxy.requests()).containsOnly("SOCKS kube.test", "SOCKS synapse.test");
  }

  @Test
  void aCommandGoesThroughAProxyThatSpeaksTls() {
    HeldCertificate certificate = Loopback.certificate();
    ForwardingProxy secure = closeAfterwards(ForwardingProxy.withTls(certificate));
    Path ca = files.write("ca.pem", certificate.certificatePem());

    inspectAt(secure.publish("synapse.test", synapse().server().url()), environment(""))
        .with("--ca-file", ca)
        .env("HTTP_PROXY", "https://" + secure.address())
        .run()
        .orFail();

    assertThat(secure.requests()).containsOnly("GET synapse.test");
  }

  @Test
  void theKubeconfigsProxyGoesBeforeTheVariablesAndServesOnlyTheCluster() {
    ForwardingProxy other = closeAfterwards(ForwardingProxy.plain());
    declareHomeserver("synapse.test");

    inspect(kubeconfig("http://" + proxy.address()), "synapse.test")
        .env("HTTPS_PROXY", other.address())
        .env("NO_PROXY", "kube.test")
        .run()
        .orFail();

    assertThat(proxy.requests()).containsOnly("CONNECT kube.test");
    assertThat(other.requests()).isEmpty();
  }

  @Test
  void aHomeserverInsideTheClusterIsReachedDirectly() {
    declareHomeserver("synapse.matrix.svc.test");

    inspect(kubeconfig(""), "synapse.matrix.svc.test")
        .env("HTTPS_PROXY", proxy.address())
        .env("HTTP_PROXY", proxy.address())
        .run()
        .orFail();

    assertThat(proxy.requests()).containsOnly("CONNECT kube.test");
  }

  @Test
  void theJvmsOwnPropertiesHoldWhileNoVariableIsSet() {
    String properties = "-Dhttp.proxyHost=" + Loopback.HOST + " -Dhttp.proxyPort=" + proxy.port();

    inspectAt(proxy.publish("synapse.test", synapse().server().url()), environment(properties))
        .run()
        .orFail();

    assertThat(proxy.requests()).containsOnly("GET synapse.test");
  }

  @ParameterizedTest
  @ValueSource(strings = {"HTTPS_PROXY", "HTTP_PROXY"})
  void aCommandNamesAVariableThatItCannotUseAndDoesNotQuoteIt(String variable) {
    declareHomeserver("synapse.test");

    Command.Result result =
        inspect(kubeconfig(""), "kube.test", "synapse.test")
            .env(variable, "ftp://" + LOGIN + proxy.address())
            .run();

    assertThat(result.exitCode()).isEqualTo(2);
    assertThat(result.err())
        .contains("error: The proxy in " + variable + " is not valid")
        .doesNotContain(PASSWORD);
  }

  @Test
  void aCommandSaysThatTheClustersProxyIsDown() {
    Command.Result result =
        inspect(kubeconfig(""))
            .env("HTTPS_PROXY", LOGIN + Loopback.HOST + ":" + Loopback.freePort())
            .run();

    assertThat(result.exitCode()).isEqualTo(2);
    assertThat(result.err())
        .contains("The proxy in HTTPS_PROXY cannot be reached")
        .doesNotContain(PASSWORD);
  }

  private Homeserver declareHomeserver(String host) {
    Homeserver server = draftHomeserver("default");
    return server.apply(Json.object("url", proxy.publish(host, server.proxy().url())));
  }

  private OperatorProcess operatorWith(String proxyUrl) {
    OperatorProcess operator = newOperator();
    environment("").forEach(operator::env);
    return operator
        .env("KUBECONFIG", kubeconfig(""))
        .env("https_proxy", proxyUrl)
        .env("http_proxy", proxyUrl)
        .env("no_proxy", "*.example.test, 192.0.2.0/24");
  }

  private Command inspect(Path kubeconfig, String... knownHosts) {
    Command command =
        OperatorProcess.jar("inspect", Synapse.ADMIN, "--only=account", "--kubeconfig", kubeconfig)
            .with("--homeserver", namespace().name() + "/default");
    environment("", knownHosts).forEach(command::env);
    return command;
  }

  private Command inspectAt(String url, Map<String, String> environment) {
    Command command =
        OperatorProcess.jar("inspect", Synapse.ADMIN, "--only=account", "--url", url)
            .env("SYNAPSE_ADMIN_TOKEN", synapse().server().admin().token());
    environment.forEach(command::env);
    return command;
  }

  /** Blanks the developer's own proxy variables. */
  private Map<String, String> environment(String jvmOptions, String... knownHosts) {
    Path hosts = files.write("hosts", Loopback.HOST + " localhost " + String.join(" ", knownHosts));
    Map<String, String> environment = new HashMap<>();
    for (String name : List.of("HTTPS_PROXY", "HTTP_PROXY", "NO_PROXY")) {
      environment.put(name, "");
      environment.put(name.toLowerCase(Locale.ROOT), "");
    }
    environment.put("JDK_JAVA_OPTIONS", "-Djdk.net.hosts.file=" + hosts + " " + jvmOptions);
    return environment;
  }

  /** The API server's certificate does not have the made-up name. */
  private Path kubeconfig(String proxyUrl) {
    JsonNode config = Json.of(Io.read(cluster().kubeconfigOf(Cluster.OPERATOR, Cluster.OPERATOR)));
    ObjectNode entry =
        Json.object("server", proxy.publish("kube.test", cluster().url()))
            .put("insecure-skip-tls-verify", true);
    if (!proxyUrl.isEmpty()) {
      entry.put("proxy-url", proxyUrl);
    }
    JsonNode clusters =
        Json.object("clusters", List.of(Json.object("name", "local", "cluster", entry)));
    return files.write("kubeconfig", Json.toYaml(Json.merge(config, clusters)));
  }
}
