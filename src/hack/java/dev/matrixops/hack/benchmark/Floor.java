package dev.matrixops.hack.benchmark;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.stack.Cluster;
import dev.matrixops.stack.Io;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.StackFailure;
import io.fabric8.kubernetes.client.Config;
import java.net.Proxy;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.TimeUnit;
import okhttp3.ConnectionPool;
import okhttp3.MediaType;
import okhttp3.OkHttpClient;
import okhttp3.Protocol;
import okhttp3.Request;
import okhttp3.RequestBody;
import okhttp3.Response;
import okhttp3.tls.Certificates;
import okhttp3.tls.HandshakeCertificates;
import okio.ByteString;

/**
 * The least that any operator must do for a new user. It has the operator's ServiceAccount, but no
 * start-up, watch, Event or Kubernetes library, and it parses no reply of Kubernetes or Synapse.
 */
final class Floor {
  static final int THREADS = 8;

  private static final MediaType MERGE_PATCH = MediaType.get("application/merge-patch+json");

  private final Rig rig;
  private final Shape shape;
  private final String token;
  private final OkHttpClient kubernetes;

  Floor(Rig rig, Shape shape) {
    Config config =
        Config.fromKubeconfig(
            Io.read(rig.cluster.kubeconfigOf(Cluster.OPERATOR, Cluster.OPERATOR)));
    HandshakeCertificates trust =
        new HandshakeCertificates.Builder()
            .addTrustedCertificate(
                Certificates.decodeCertificatePem(
                    ByteString.decodeBase64(config.getCaCertData()).utf8()))
            .build();
    this.rig = rig;
    this.shape = shape;
    this.token = config.getAutoOAuthToken();
    this.kubernetes =
        new OkHttpClient.Builder()
            .proxy(Proxy.NO_PROXY)
            .protocols(List.of(Protocol.HTTP_1_1))
            .connectionPool(new ConnectionPool(THREADS, 1, TimeUnit.MINUTES))
            .sslSocketFactory(trust.sslSocketFactory(), trust.trustManager())
            .build();
  }

  void provision(int after, int upTo) {
    Rig.inParallel(THREADS, upTo - after, number -> provision(Rig.name(after + number)));
  }

  private void provision(String name) {
    if (!shape.isFree(rig.synapse, name)) {
      throw new StackFailure("The name, the address or the link of " + name + " is taken.");
    }
    writeStatus(name, Json.object("userId", rig.synapse.userId(name), "origin", "Created"));
    shape.create(
        rig.synapse,
        name,
        () -> writeStatus(name, Json.object("accountCreatedAt", Instant.now().toString())));
    writeStatus(name, Json.object("observedGeneration", 1, "conditions", List.of(Seeds.READY)));
  }

  private void writeStatus(String name, JsonNode status) {
    Request request =
        new Request.Builder()
            .url(
                rig.cluster.url()
                    + "/apis/matrixops.dev/v1alpha1/namespaces/"
                    + Rig.NAMESPACE
                    + "/matrixusers/"
                    + name
                    + "/status")
            .header("Authorization", "Bearer " + token)
            .patch(RequestBody.create(Json.object("status", status).toString(), MERGE_PATCH))
            .build();
    try (Response reply = Io.get(() -> kubernetes.newCall(request).execute())) {
      ByteString body = Io.get(() -> reply.body().byteString());
      if (!reply.isSuccessful()) {
        throw new StackFailure("The status of " + name + " was refused: " + body.utf8());
      }
    }
  }
}
