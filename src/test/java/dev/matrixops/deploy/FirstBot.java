package dev.matrixops.deploy;

import dev.matrixops.stack.Checkout;
import dev.matrixops.stack.Cluster;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Synapse;
import java.time.Duration;
import okio.ByteString;

/** The README's homeserver and bot, which show that an installation does its job. */
public record FirstBot(Cluster cluster, Synapse synapse) {
  public static final String NAMESPACE = "matrix";

  /** The operator reaches Synapse at {@code url}. */
  public static FirstBot declare(Cluster cluster, Synapse synapse, String url) {
    String manifests =
        """
        apiVersion: v1
        kind: Namespace
        metadata: {name: matrix}
        ---
        apiVersion: v1
        kind: Secret
        metadata: {name: synapse, namespace: matrix}
        stringData: {secret: "%s"}
        ---
        apiVersion: matrixops.dev/v1alpha1
        kind: MatrixHomeserver
        metadata: {name: default, namespace: matrix}
        spec: {url: "%s", auth: {registrationSecretRef: {name: synapse, key: secret}}}
        """
            .formatted(synapse.registrationSecret(), url);
    cluster
        .kubectl("apply", "-f", "-", "-f", Checkout.file("examples/bot.yaml"))
        .input(manifests)
        .run()
        .orFail();
    return new FirstBot(cluster, synapse);
  }

  /** The token in the bot's Secret, once the bot is Ready. */
  public String awaitToken() {
    cluster
        .kubectl("-n", NAMESPACE, "wait", "--for=condition=Ready", "matrixuser/deploy-bot")
        .with("--timeout=4m")
        .atMost(Duration.ofMinutes(5))
        .run()
        .orFail();
    var secret = cluster.client().secrets().inNamespace(NAMESPACE).withName("deploy-bot-token");
    return ByteString.decodeBase64(secret.require().getData().get("accessToken")).utf8();
  }

  public boolean accepts(String token) {
    return new Http(synapse.url(), token).get("/_matrix/client/v3/account/whoami").isOk();
  }
}
