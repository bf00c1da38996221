package dev.matrixops.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixResource;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.UserRatelimit;
import dev.matrixops.stack.Json;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import org.junit.jupiter.api.Test;

/**
 * What v1alpha1 has stored must open, whole, in every later version. Add to these; never edit them.
 */
class StoredResourcesTest {
  private static final String ENVELOPE =
      "{apiVersion: matrixops.dev/v1alpha1, metadata: {name: a, finalizers:"
          + " [matrixops.dev/cleanup]}}";
  private static final String COMMON =
      """
      lastHandledReconcileAt: now
      observedGeneration: 2
      conditions:
        - {type: Ready, status: "False", reason: Drifted, message: m, observedGeneration: 2, lastTransitionTime: "2026-01-01T00:00:00Z"}
      """;
  private static final String ACCOUNT =
      """
      userId: "@a:example.org"
      holdsAccount: true
      drift: [{field: admin, desired: "false", actual: "true"}]
      lastDrift: {time: "2026-01-01T00:00:00Z", fields: [admin]}
      """;

  @Test
  void aMatrixUserOpensWhole() {
    assertOpensWhole(
        MatrixUser.class,
        """
        userId: a
        homeserverRef: {name: default, namespace: matrix}
        displayName: A
        avatarUrl: mxc://example.org/a
        userType: bot
        admin: false
        threepids: [{medium: email, address: a@example.org}, {medium: msisdn, address: "+447700900123"}]
        externalIds: [{authProvider: oidc, externalId: x}]
        shadowBanned: false
        locked: true
        suspended: false
        deactivated: true
        erased: true
        purgeMedia: true
        password: {secretRef: {name: p, key: k}, generate: {secretName: g}, logoutDevices: true}
        accessToken: {secretName: t, ttl: 1h, deviceId: D, deviceName: N}
        devices: {maxIdle: 1h}
        mode: Observe
        adopt: true
        deletionPolicy: Erase
        """,
        COMMON
            + ACCOUNT
            + """
            origin: Adopted
            accountCreatedAt: "2026-01-01T00:00:00Z"
            pendingDisplayName: A
            nameTaken: true
            unfinished: [displayName]
            passwordFingerprint: "00:11"
            accessToken: {issuer: ab, expiresAt: "2026-01-01T00:00:00Z"}
            deactivationHold: {generation: 2, approval: v1}
            """);
  }

  @Test
  void aUserRatelimitOpensWhole() {
    assertOpensWhole(
        UserRatelimit.class,
        "{userId: a, homeserverRef: {name: default}, messagesPerSecond: 1, burstCount: 2, mode:"
            + " Enforce, deletionPolicy: Retain}",
        COMMON + ACCOUNT);
  }

  @Test
  void aMatrixHomeserverOpensWhole() {
    assertOpensWhole(
        MatrixHomeserver.class,
        """
        url: http://synapse
        auth: {tokenSecretRef: {name: a, key: b}, registrationSecretRef: {name: c, key: d}}
        caSecretRef: {name: e, key: f}
        maxConcurrentRequests: 4
        drift: {sweepInterval: 30s, fullCheckInterval: 10m}
        defaults: {mode: Enforce, adopt: false}
        protectedLocalparts: ["a*"]
        deactivationLimit: 10
        tenants:
          - namespaces: [a]
            namespaceSelector: {matchLabels: {a: b}, matchExpressions: [{key: a, operator: NotIn, values: [c]}]}
            localparts: ["b*"]
            allow: [Admin, Threepids, ExternalIds, Ratelimit]
        """,
        COMMON
            + """
            serverName: example.org
            version: 1.163.2
            adminUserId: "@o:example.org"
            authentication: MAS
            unmanagedAdmins: {count: 1, userIds: ["@b:example.org"]}
            recentDeactivations: [{userId: "@c:example.org", erase: true, time: "2026-01-01T00:00:00Z"}]
            approvals: [v1]
            """);
  }

  private static void assertOpensWhole(
      Class<? extends MatrixResource> kind, String spec, String status) {
    JsonNode stored =
        Json.merge(
            Json.of(ENVELOPE),
            Json.object(
                "kind", kind.getSimpleName(), "spec", Json.of(spec), "status", Json.of(status)));
    KubernetesSerialization serialization = Clients.serialization();

    MatrixResource opened = serialization.unmarshal(stored.toString(), kind);

    assertThat(Json.parse(serialization.asJson(opened))).isEqualTo(stored);
  }
}
