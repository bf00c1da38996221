package dev.matrixops.stack;

import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import okhttp3.tls.HeldCertificate;
import okio.ByteString;

/** A real Kubernetes control plane. It has no kubelet, so no Pod runs. */
public final class Cluster implements AutoCloseable {
  /** The name of the operator's namespace and of its ServiceAccount. */
  public static final String OPERATOR = "matrix-user-operator";

  private static final Set<String> WRITES = Set.of("POST", "PUT", "PATCH", "APPLY", "DELETE");

  private final Scratch files = Scratch.create();
  private final int port;
  private final String etcdUrl = Loopback.url(Loopback.freePort());
  private final HeldCertificate certificate;
  private final List<Daemon> daemons = new ArrayList<>();
  private final List<String> apiServerFlags;
  private final Path kubeconfig;
  private final KubernetesClient client;
  private Daemon apiServer;
  private Path operatorKubeconfig;

  private Cluster(int port, HeldCertificate certificate, List<String> apiServerFlags) {
    this.port = port;
    this.certificate = certificate;
    this.apiServerFlags = apiServerFlags;
    String token = UUID.randomUUID().toString();
    files.write("tokens.csv", token + ",admin,1,system:masters\n");
    files.write("tls.crt", certificate.certificatePem());
    files.write("tls.key", certificate.privateKeyPkcs8Pem());
    files.write(
        "accounts.key", new HeldCertificate.Builder().rsa2048().build().privateKeyPkcs1Pem());
    kubeconfig = writeKubeconfig("kubeconfig", token);
    Config config = Config.fromKubeconfig(Io.read(kubeconfig));
    config.setRequestRetryBackoffLimit(0);
    config.setRequestTimeout(60_000);
    client = new KubernetesClientBuilder().withConfig(config).build();
  }

  /** Starts etcd and the API server, with nothing installed. */
  public static Cluster start(String... apiServerFlags) {
    return start(new Cluster(Loopback.freePort(), Loopback.certificate(), List.of(apiServerFlags)));
  }

  /** One that Pods reach at {@code address}. Start it only in a network namespace of its own. */
  public static Cluster startForPods(String address) {
    HeldCertificate certificate =
        new HeldCertificate.Builder()
            .addSubjectAlternativeName(Loopback.HOST)
            .addSubjectAlternativeName(address)
            .build();
    List<String> flags =
        List.of("--bind-address=0.0.0.0", "--kubelet-preferred-address-types=InternalIP");
    return start(new Cluster(443, certificate, flags));
  }

  private static Cluster start(Cluster cluster) {
    try {
      cluster.startEtcd();
      cluster.startApiServer();
      return cluster;
    } catch (RuntimeException e) {
      cluster.close();
      throw e;
    }
  }

  /** Applies crds/ and the operator's ServiceAccount and roles, then starts the controllers. */
  public Cluster install() {
    kubectl("apply", "--server-side", "-f", Checkout.file("crds"))
        .with("-f", Checkout.file("deploy/operator.yaml"))
        .run()
        .orFail();
    kubectl("wait", "--for=condition=Established", "crd", "--all").run().orFail();
    operatorKubeconfig = kubeconfigOf(OPERATOR, OPERATOR);
    return startControllers();
  }

  /** Call it after the CRDs are in: the garbage collector looks for new kinds only every 30 s. */
  public Cluster startControllers() {
    daemons.add(
        Command.of(Tools.kubernetes("kube-controller-manager"), "--kubeconfig", kubeconfig)
            .with("--leader-elect=false", "--secure-port=0")
            .with("--controllers=namespace-controller,garbage-collector-controller")
            .with("--controllers=serviceaccount-controller,clusterrole-aggregation-controller")
            .start("kube-controller-manager-" + port)
            .awaitReady(
                () ->
                    client.serviceAccounts().inNamespace("default").withName("default").get()
                        != null));
    return this;
  }

  /** Kills the API server. Its data and its port stay. */
  public void stopApiServer() {
    apiServer.kill();
  }

  public void startApiServer() {
    apiServer =
        Command.of(Tools.kubernetes("kube-apiserver"), "--etcd-servers", etcdUrl)
            .with("--bind-address", Loopback.HOST, "--secure-port", port)
            .with("--advertise-address", Loopback.HOST, "--endpoint-reconciler-type=none")
            .with("--tls-cert-file=tls.crt", "--tls-private-key-file=tls.key")
            .with("--token-auth-file=tokens.csv", "--authorization-mode=RBAC")
            .with("--service-account-issuer", url(), "--service-account-key-file=accounts.key")
            .with("--service-account-signing-key-file=accounts.key")
            .with("--service-cluster-ip-range=10.0.0.0/24")
            // OpenShift has this on, and it asks more of the operator's role.
            .with("--enable-admission-plugins=OwnerReferencesPermissionEnforcement")
            .with(apiServerFlags)
            .in(files.path())
            .start("kube-apiserver-" + port);
    daemons.add(apiServer);
    apiServer.awaitReady(this::isReady);
  }

  public String url() {
    return "https://" + Loopback.HOST + ":" + port;
  }

  public String etcdUrl() {
    return etcdUrl;
  }

  /** The cluster admin's client. */
  public KubernetesClient client() {
    return client;
  }

  /** The cluster admin's kubeconfig. */
  public Path kubeconfig() {
    return kubeconfig;
  }

  /** The pinned kubectl, as the cluster admin. */
  public Command kubectl(Object... arguments) {
    return Command.of(Tools.kubernetes("kubectl"), arguments)
        .env("KUBECONFIG", kubeconfig)
        .env("KUBECACHEDIR", files.resolve("kubectl-cache"))
        .env("KUBERC", "off");
  }

  /** A kubeconfig that has the rights of an existing ServiceAccount. */
  public Path kubeconfigOf(String namespace, String serviceAccount) {
    String token =
        kubectl("create", "token", serviceAccount, "-n", namespace, "--duration=168h")
            .run()
            .orFail();
    return writeKubeconfig("kubeconfig-" + UUID.randomUUID(), token.strip());
  }

  /** An operator, not yet started, that has the rights which deploy/operator.yaml grants. */
  public OperatorProcess operator(String... flags) {
    if (operatorKubeconfig == null) {
      throw new IllegalStateException("Call install() first.");
    }
    return new OperatorProcess(operatorKubeconfig, flags);
  }

  public Metrics metrics() {
    return new Metrics(client.raw("/metrics"));
  }

  /** Write requests since the API server started, by anybody, to resources named in the plural. */
  public long writesTo(String... resources) {
    return metrics().samples("apiserver_request_total").stream()
        .filter(sample -> WRITES.contains(sample.labels().get("verb")))
        .filter(sample -> List.of(resources).contains(sample.labels().get("resource")))
        .mapToLong(sample -> (long) sample.value())
        .sum();
  }

  @Override
  public void close() {
    client.close();
    daemons.forEach(Daemon::kill);
    files.close();
  }

  private void startEtcd() {
    Daemon etcd =
        Command.of(Tools.kubernetes("etcd"), "--data-dir", files.resolve("etcd"))
            .with("--listen-client-urls", etcdUrl, "--advertise-client-urls", etcdUrl)
            .with("--listen-peer-urls", Loopback.url(Loopback.freePort()))
            .with("--unsafe-no-fsync", "--log-level=warn")
            .start("etcd-" + port);
    daemons.add(etcd);
    etcd.awaitReady(() -> new Http(etcdUrl).get("/health").isOk());
  }

  private boolean isReady() {
    try {
      return "ok".equals(client.raw("/readyz"));
    } catch (KubernetesClientException e) {
      return false;
    }
  }

  private Path writeKubeconfig(String name, String token) {
    String authority = ByteString.encodeUtf8(certificate.certificatePem()).base64();
    return files.write(
        name,
        """
        apiVersion: v1
        kind: Config
        current-context: local
        contexts: [{name: local, context: {cluster: local, user: local}}]
        clusters: [{name: local, cluster: {server: "%s", certificate-authority-data: "%s"}}]
        users: [{name: local, user: {token: "%s"}}]
        """
            .formatted(url(), authority, token));
  }
}
