package dev.matrixops.manifest;

import static dev.matrixops.manifest.Cases.of;

import java.util.List;

/** The part of {@link Cases} for MatrixDirectories. */
final class DirectoryCases {
  private static final String KIND = "MatrixDirectory";
  private static final String NAME = ".name: must be a Kubernetes name";
  private static final String LDAP = "ldap: {url: 'ldaps://a', users: {base: dc=a}, %s}";
  private static final String KEYCLOAK =
      "keycloak: {url: '%s', realm: a, clientId: a, clientSecretRef: {name: %s, key: k}}";

  private DirectoryCases() {}

  static List<Case> all() {
    String keycloak = KEYCLOAK.formatted("https://a/auth", "a");
    return List.of(
        directory("interval: 1m, deactivateLeaversAfter: 2160h, template: {adopt: true}"),
        of(KIND, keycloak + ", adminGroups: [a/b]"),
        of(KIND, "interval: 1m").refused("spec: set exactly one"),
        directory(keycloak).refused("spec: set exactly one"),
        directory("homeserverRef: {name: b}")
            .replacing(LDAP.formatted(""))
            .refused("spec.homeserverRef: cannot be changed"),
        directory("homeserverRef: {name: B}").refused("spec.homeserverRef" + NAME),
        directory("homeserverRef: {namespace: B}").refused("spec.homeserverRef.namespace: must"),
        directory("interval: 1d").refused("spec.interval: must be a duration"),
        directory("deactivateLeaversAfter: 0s").refused("spec.deactivateLeaversAfter: must be"),
        directory("adminGroups: [a]").refused("spec.adminGroups: needs ldap.groups"),
        directory("caSecretRef: {name: A, key: k}").refused("spec.caSecretRef" + NAME),
        of(KIND, KEYCLOAK.formatted("a", "a")).refused("spec.keycloak.url: must look like"),
        of(KIND, KEYCLOAK.formatted("https://a", "A"))
            .refused("spec.keycloak.clientSecretRef" + NAME),
        of(KIND, "ldap: {url: 'ldap://a/dc=a', users: {base: dc=a}}")
            .refused("spec.ldap.url: must look like"),
        of(KIND, LDAP.formatted("startTls: true")).refused("spec.ldap.startTls: goes with"),
        of(KIND, LDAP.formatted("bindDn: cn=a")).refused("spec.ldap: set both"),
        of(KIND, LDAP.formatted("bindDn: cn=a, passwordSecretRef: {name: A, key: k}"))
            .refused("spec.ldap.passwordSecretRef" + NAME),
        template(
            "avatarUrl: '', avatar: {configMapRef: {name: a, key: k}}", "avatar: set avatar or"),
        template("avatar: {configMapRef: {name: A, key: k}}", "avatar.configMapRef" + NAME),
        template("avatarUrl: a.png", "avatarUrl: must look like"),
        template("devices: {maxIdle: 1d}", "devices.maxIdle: must be a duration"),
        template("rooms: [{room: ops}]", "rooms[0].room: must be an alias"),
        template(
            "rooms: [{room: '!id', membership: Leave, powerLevel: 0}]",
            "rooms[0].powerLevel: does not"));
  }

  private static Case template(String fields, String problem) {
    return directory("template: {" + fields + "}").refused("spec.template." + problem);
  }

  private static Case directory(String fields) {
    return of(KIND, LDAP.formatted("") + ", " + fields);
  }
}
