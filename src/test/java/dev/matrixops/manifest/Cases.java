package dev.matrixops.manifest;

import java.util.List;
import java.util.stream.Stream;

/** Good and bad manifests. One test gives them to our validator, and another to kubectl. */
final class Cases {
  static final Schemas SCHEMAS = new Schemas();

  private static final String NAME = ": must be a Kubernetes name";
  private static final String DURATION = ": must be a duration";
  private static final String AUTH = "auth: {tokenSecretRef: {name: a, key: k}}";
  private static final String LIMIT = "messagesPerSecond: 1, burstCount: 1";

  private Cases() {}

  static List<Case> all() {
    return Stream.of(
            scalars(),
            shapes(),
            metadata(),
            users(),
            credentials(),
            ratelimits(),
            RoomCases.all(),
            DirectoryCases.all(),
            homeservers())
        .flatMap(List::stream)
        .toList();
  }

  private static List<Case> scalars() {
    Stream<Case> text =
        Stream.of(
                "'yes'",
                "yEs",
                "1:30",
                "2024-01-02",
                "0x",
                "1e",
                "1e999",
                "+44 7700",
                "_1",
                "=",
                "!!str 12",
                "!!binary aGk=",
                "!local 1",
                "\"a\\u00e9\"")
            .map(value -> user("displayName: " + value + " "));
    Stream<Case> notText =
        Stream.of(
                "yes",
                "No",
                "on",
                "y",
                "0123",
                "089",
                "1e3",
                "1_000",
                "0x1F",
                "0o17",
                "0b11",
                ".5",
                "1.",
                "+447700900123",
                "123456789012345678901234567890",
                ".inf")
            .map(value -> user("displayName: " + value).refused("spec.displayName: must be text"));
    Stream<Case> flags =
        Stream.of("yes", "N", "off", "TRUE", "~", "!!bool 'true'")
            .map(value -> user("admin: " + value));
    Stream<Case> numbers =
        Stream.of("010", "1e3", "10.0", "1_000", "0x10", "+5", "019", "1000000000")
            .map(value -> ratelimit("messagesPerSecond: 1, burstCount: " + value));
    return Stream.of(text, notText, flags, numbers).flatMap(cases -> cases).toList();
  }

  private static List<Case> shapes() {
    return List.of(
        user("admin: 'true'").refused("spec.admin: must be true or false without quotes"),
        user("displayName: \"a\\/b\"").refused(": is not valid YAML"),
        user("removed: null"),
        user("displayName:\t'a\tb'\t, admin:\ttrue"),
        user("admin: 1").refused("spec.admin: must be true or false"),
        user("displayname: A")
            .refused("spec.displayname: unknown field; did you mean displayName?"),
        user("password: hunter2").refused("spec.password: must be a mapping, not text"),
        user("threepids: {medium: email}").refused("spec.threepids: must be a list"),
        user("threepids: [null]").refused("spec.threepids[0]: must be a mapping"),
        user("threepids: [{medium: email}]").refused("spec.threepids[0].address: is required"),
        user("mode: enforce").refused("spec.mode: must be one of Enforce, Observe"),
        user("displayName: null, threepids: null, deletionPolicy: null, homeserverRef: {}"),
        user("displayName: '', threepids: [], userType: ''"),
        user("displayName: First, displayName: Second"),
        user("<<: {displayName: Merged, admin: true}, displayName: Own"),
        user("displayName: Own, <<: {displayName: Merged}"),
        user("<<: [{displayName: First}, {displayName: Second, locked: true}]"),
        user("displayName: &name Same, userType: *name"),
        user("displayName: " + "\ud83d\ude00".repeat(256)),
        user("displayName: " + "a".repeat(257)).refused("spec.displayName: must have at most 256"),
        user("externalIds: [{authProvider: '', externalId: a}]")
            .refused("spec.externalIds[0].authProvider: must have 1 or more"),
        user("externalIds: [" + "{authProvider: a, externalId: b}, ".repeat(101) + "]")
            .refused("spec.externalIds: must have at most 100"),
        of("MatrixUser", "").refused("spec.userId: is required"));
  }

  private static List<Case> metadata() {
    Case any = user("");
    return List.of(
        any.withMetadata(
            "name: NAME.x, labels: {example.org/team: a_b, empty: ''}, annotations: {Note: a b},"
                + " creationTimestamp: null"),
        any.withMetadata("name: NAME_x").refused("metadata.name" + NAME),
        any.withMetadata("generateName: NAME").refused("metadata.name: is required"),
        any.withMetadata("name: NAME, lables: {a: b}").refused("metadata.lables: unknown field"),
        any.withMetadata("name: NAME, namespace: a.b").refused("metadata.namespace: must be"),
        any.withMetadata("name: NAME, labels: {a: b c}").refused("metadata.labels: a value"),
        any.withMetadata("name: NAME, labels: {a b: c}").refused("metadata.labels: a key"),
        any.withMetadata("name: NAME, labels: {a: 1}").refused("metadata.labels.a: must be text"),
        any.withMetadata("name: NAME, annotations: {a/b/c: d}")
            .refused("metadata.annotations: a key"),
        any.withMetadata("name: NAME, annotations: {matrixops.dev/paused: true}")
            .refused("metadata.annotations.matrixops.dev/paused: must be text"));
  }

  private static List<Case> users() {
    return List.of(
        of("MatrixUser", "userId: '@a/b+c:example.org:8448'"),
        of("MatrixUser", "userId: a b").refused("spec.userId: must be a localpart"),
        of("MatrixUser", "userId: \"a\\n\"").refused("spec.userId: must be a localpart"),
        user("").replacing("userId: other").refused("spec.userId: cannot be changed"),
        user("homeserverRef: {name: b}")
            .replacing("userId: a")
            .refused("spec.homeserverRef: cannot be changed"),
        user("homeserverRef: {name: default}, admin: true").replacing("userId: a"),
        user("homeserverRef: {name: B}").refused("spec.homeserverRef.name" + NAME),
        user("homeserverRef: {namespace: b}"),
        user("homeserverRef: {namespace: B}").refused("spec.homeserverRef.namespace" + NAME),
        user("avatarUrl: ' mxc://example.org/a '"),
        user("avatarUrl: 'https://example.org/a'").refused("spec.avatarUrl: must look like"),
        user("erased: true, deactivated: true"),
        user("erased: true").refused("spec.erased: needs deactivated"),
        user(
            "threepids: [{medium: email, address: ' A@b '}, {medium: msisdn, address: +44 77-00}]"),
        user("threepids: [{medium: email, address: a}]")
            .refused("spec.threepids[0].address: must be one email"),
        user("threepids: [{medium: msisdn, address: '077'}]")
            .refused("spec.threepids[0].address: must be a phone"),
        user("devices: {maxIdle: 1.5h30m10ms}"),
        user("devices: {maxIdle: 90d}").refused("spec.devices.maxIdle" + DURATION),
        user("devices: {maxIdle: 999ms}").refused("spec.devices.maxIdle" + DURATION));
  }

  private static List<Case> credentials() {
    String password = "password: {generate: {secretName: p}}, ";
    String device = password + "accessToken: {secretName: t, deviceId: D}, ";
    return List.of(
        user(password + "accessToken: {secretName: t, deviceId: D, deviceName: Bot}"),
        user("accessToken: {secretName: t, ttl: 5s}"),
        user("password: {}").refused("spec.password: set exactly one"),
        user("password: {generate: {secretName: P}}")
            .refused("spec.password.generate.secretName" + NAME),
        user("password: {secretRef: {name: P, key: k}}")
            .refused("spec.password.secretRef.name" + NAME),
        user("accessToken: {secretName: T}").refused("spec.accessToken.secretName" + NAME),
        user("accessToken: {secretName: t, ttl: 4s}").refused("spec.accessToken.ttl" + DURATION),
        user(password + "accessToken: {secretName: t, ttl: 1h, deviceId: D}")
            .refused("spec.accessToken: set ttl or deviceId"),
        user("accessToken: {secretName: t, deviceName: Bot}")
            .refused("spec.accessToken.deviceName: needs deviceId"),
        user(password + "accessToken: {secretName: t, deviceId: a/b}")
            .refused("spec.accessToken.deviceId: must start"),
        user("accessToken: {secretName: t, deviceId: D}"),
        user(device + "crossSigning: {secretName: i}"),
        user(device + "crossSigning: {secretName: I}")
            .refused("spec.crossSigning.secretName" + NAME),
        user(device + "crossSigning: {secretName: t}")
            .refused("spec.crossSigning: secretName must differ"),
        user(device + "crossSigning: {secretName: p}")
            .refused("spec.crossSigning: secretName must differ"),
        user("accessToken: {secretName: t}, crossSigning: {secretName: i}")
            .refused("spec.crossSigning: needs accessToken.deviceId"),
        user(
            "rooms: [{room: '#ops:example.org', powerLevel: 50}, {room: '!id', membership:"
                + " Leave}]"),
        user("rooms: [{room: ops}]").refused("spec.rooms[0].room: must be an alias"),
        user("rooms: [{room: '!id', membership: Leave, powerLevel: 0}]")
            .refused("spec.rooms[0].powerLevel: does not go with"),
        user("avatar: {configMapRef: {name: logos, key: bot.png}}, initialOnly: [avatar]"),
        user("avatar: {configMapRef: {name: Logos, key: k}}")
            .refused("spec.avatar.configMapRef.name: must be a Kubernetes name"),
        user("avatar: {configMapRef: {name: logos, key: k}}, avatarUrl: ''")
            .refused("spec.avatar: set avatar or avatarUrl"),
        user("logoutAt: now").refused("spec.logoutAt: must be a time"),
        user("deactivateAfter: 90d").refused("spec.deactivateAfter: must be a time"),
        user("lockAfter: 2027-06-30T18:00:00Z"),
        mas("url: 'http://127.0.0.1:1', clientId: 01J44RKQYM4G3TNVANTMTDYTX6"),
        mas("url: mas, clientId: 01J44RKQYM4G3TNVANTMTDYTX6")
            .refused("spec.auth.mas.url: must look like"),
        mas("url: 'http://127.0.0.1:1', tokenUrl: token, clientId: 01J44RKQYM4G3TNVANTMTDYTX6")
            .refused("spec.auth.mas.tokenUrl: must look like"),
        mas("url: 'http://127.0.0.1:1', clientId: operator")
            .refused("spec.auth.mas.clientId: must be the client_id"),
        of(
                "MatrixHomeserver",
                "url: 'http://127.0.0.1:1', auth: {mas: {url: 'http://127.0.0.1:1', clientId:"
                    + " 01J44RKQYM4G3TNVANTMTDYTX6, clientSecretRef: {name: A, key: b}}}")
            .refused("spec.auth.mas.clientSecretRef.name: must be a Kubernetes name"),
        user("lockAfter: '2027-06-30'").refused("spec.lockAfter: must be a time with its zone"),
        user(password + "accessToken: {secretName: p}")
            .refused("spec.accessToken: secretName must differ"));
  }

  private static List<Case> ratelimits() {
    return List.of(
        ratelimit("messagesPerSecond: 0, burstCount: 0"),
        ratelimit("messagesPerSecond: 1, burstCount: 0").refused("spec.burstCount: 0 with"),
        ratelimit("messagesPerSecond: 0.2, burstCount: 1")
            .refused("spec.messagesPerSecond: must be a whole number"),
        ratelimit("messagesPerSecond: '1', burstCount: 1")
            .refused("spec.messagesPerSecond: must be a whole number"),
        ratelimit("messagesPerSecond: -1, burstCount: 1")
            .refused("spec.messagesPerSecond: must be 0 or more"),
        ratelimit("messagesPerSecond: 1, burstCount: 1000000001")
            .refused("spec.burstCount: must be at most"),
        of("UserRatelimit", "userId: '@a', " + LIMIT).refused("spec.userId: must be a localpart"),
        ratelimit(LIMIT).replacing("userId: b, " + LIMIT).refused("spec.userId: cannot be changed"),
        ratelimit(LIMIT + ", homeserverRef: {namespace: b}")
            .replacing("userId: a, " + LIMIT)
            .refused("spec.homeserverRef: cannot be changed"),
        ratelimit(LIMIT + ", homeserverRef: {name: B}").refused("spec.homeserverRef.name" + NAME),
        ratelimit(LIMIT + ", homeserverRef: {namespace: B}")
            .refused("spec.homeserverRef.namespace" + NAME));
  }

  private static List<Case> homeservers() {
    String url = "url: 'http://127.0.0.1:1', ";
    String selector = "tenants: [{localparts: ['*'], namespaceSelector: {%s}}]";
    return List.of(
        homeserver(
            "drift: {}, defaults: {adopt: true}, "
                + selector.formatted("matchLabels: {namespace: a}")),
        of("MatrixHomeserver", "url: synapse, " + AUTH).refused("spec.url: must look like"),
        of("MatrixHomeserver", url + "clientUrl: matrix.example.org, " + AUTH)
            .refused("spec.clientUrl: must look like"),
        of("MatrixHomeserver", url + "auth: {}").refused("spec.auth: set exactly one"),
        of("MatrixHomeserver", url + "auth: {tokenSecretRef: {name: A, key: k}}")
            .refused("spec.auth.tokenSecretRef.name" + NAME),
        of("MatrixHomeserver", url + "auth: {registrationSecretRef: {name: A, key: k}}")
            .refused("spec.auth.registrationSecretRef.name" + NAME),
        homeserver("caSecretRef: {name: A, key: k}").refused("spec.caSecretRef.name" + NAME),
        homeserver("drift: {sweepInterval: 0s}").refused("spec.drift.sweepInterval" + DURATION),
        homeserver("drift: {fullCheckInterval: 1d}")
            .refused("spec.drift.fullCheckInterval" + DURATION),
        homeserver("tenants: [{localparts: [a]}]").refused("spec.tenants[0]: set exactly one"),
        homeserver("tenants: [{localparts: [], namespaces: [a]}]")
            .refused("spec.tenants[0].localparts: must have 1 or more"),
        homeserver(selector.formatted("matchExpressions: [{key: a, operator: In}]"))
            .refused("spec.tenants[0].namespaceSelector.matchExpressions[0]: In and NotIn"));
  }

  private static Case user(String fields) {
    return of("MatrixUser", "userId: a, " + fields);
  }

  private static Case ratelimit(String fields) {
    return of("UserRatelimit", "userId: a, " + fields);
  }

  private static Case mas(String fields) {
    return of(
        "MatrixHomeserver",
        "url: 'http://127.0.0.1:1', auth: {mas: {clientSecretRef: {name: a, key: b}, "
            + fields
            + "}}");
  }

  private static Case homeserver(String fields) {
    return of("MatrixHomeserver", "url: 'http://127.0.0.1:1', " + AUTH + ", " + fields);
  }

  static Case of(String kind, String spec) {
    return new Case(kind, "name: NAME", spec, "", "");
  }
}
