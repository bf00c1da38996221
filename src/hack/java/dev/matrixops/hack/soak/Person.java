package dev.matrixops.hack.soak;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.stack.Json;
import java.util.Optional;
import java.util.stream.Stream;

/** What has been declared about one account. The oracle trusts this, and not the operator. */
final class Person {
  /** Of the MatrixUser and of the account. No name is used twice. */
  final String name;

  final ObjectNode spec;

  /** The spec of its UserRatelimit, while it has one. */
  Optional<JsonNode> limit = Optional.empty();

  /** Each UserRatelimit has a name of its own, since the last may still be terminating. */
  int limitsDeclared;

  /** Whether the account may rightly have been deactivated, or erased, at some time. */
  boolean everDeactivated;

  boolean everErased;
  boolean deleted;

  /** Whether a new password may rightly have deleted its devices. */
  boolean everLoggedOut;

  /** Kept below the count at which the operator would pause its repairs. */
  int drifts;

  Person(String name) {
    this.name = name;
    // Without these three, drift could rightly end in a status that waits for a person.
    spec = Json.object("userId", name, "deactivated", false, "locked", false, "suspended", false);
  }

  boolean declares(String flag) {
    return spec.path(flag).asBoolean();
  }

  /** Whether the operator is to give it rooms and levels. */
  boolean mayGain() {
    return !deleted && Stream.of("locked", "suspended", "deactivated").noneMatch(this::declares);
  }

  /** Its entry in {@code rooms}, or the missing node. */
  JsonNode entry(String alias) {
    return spec.path("rooms")
        .valueStream()
        .filter(entry -> entry.path("room").asText().equals(alias))
        .findFirst()
        .orElse(MissingNode.getInstance());
  }

  boolean joins(String alias) {
    return !entry(alias).isMissingNode() && !entry(alias).has("membership");
  }

  boolean hasDevice() {
    return spec.path("accessToken").has("deviceId");
  }

  String policy() {
    return spec.path("deletionPolicy").asText("Retain");
  }

  String limitName() {
    return name + "-limit-" + limitsDeclared;
  }

  String tokenSecret() {
    return name + "-token";
  }

  String passwordSecret() {
    return name + (spec.path("password").has("generate") ? "-generated" : "-given");
  }
}
