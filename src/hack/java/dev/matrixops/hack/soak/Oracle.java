package dev.matrixops.hack.soak;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.matrixops.fixture.Session;
import dev.matrixops.fixture.SynapseAdmin;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.MasAdmin;
import dev.matrixops.stack.Reply;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import okio.ByteString;

/**
 * Compares one account with what was declared, by asking the servers. It shares no code with the
 * operator, and believes no status.
 */
final class Oracle {
  /** From the spec's names to Synapse's. */
  static final Map<String, String> TEXTS =
      Map.of("displayName", "displayname", "avatarUrl", "avatar_url", "userType", "user_type");

  static final Map<String, String> FLAGS =
      Map.of(
          "admin",
          "admin",
          "shadowBanned",
          "shadow_banned",
          "locked",
          "locked",
          "suspended",
          "suspended",
          "deactivated",
          "deactivated",
          "erased",
          "erased");

  private final Servers servers;
  private final SynapseAdmin synapse;
  private final RoomOracle rooms;
  private final Map<String, JsonNode> secrets;
  private final List<String> abandoned;
  private final Tally tally;
  private final Person person;
  private final String id;
  private final List<String> mismatches = new ArrayList<>();

  /** {@code abandoned} has the operator's warnings of deletions that it could not make up for. */
  Oracle(
      Servers servers,
      RoomOracle rooms,
      Map<String, JsonNode> secrets,
      List<String> abandoned,
      Tally tally,
      Person person) {
    this.servers = servers;
    this.synapse = servers.synapse;
    this.rooms = rooms;
    this.secrets = secrets;
    this.abandoned = abandoned;
    this.tally = tally;
    this.person = person;
    this.id = synapse.server().userId(person.name);
  }

  List<String> mismatches() {
    check();
    return mismatches;
  }

  /** The empty string if the Secret or the key is missing. */
  static String value(JsonNode secret, String key) {
    return ByteString.decodeBase64(secret.path("data").path(key).asText()).utf8();
  }

  private void check() {
    boolean active = !person.deleted && !person.declares("deactivated");
    if (!active || !person.spec.has("accessToken")) {
      expect("a token ledger", false, secrets.containsKey(person.name + "-token-ledger"));
    }
    Optional<JsonNode> found = servers.account(person.name);
    if (found.isEmpty()) {
      expect("absence", !active, true);
      return;
    }
    JsonNode account = found.get();
    mismatches.addAll(rooms.mismatches(person, account));
    checkLimit();
    if (person.deleted) {
      checkPolicy(account);
    } else if (active) {
      checkFields(account);
      checkPassword();
      checkToken();
    } else {
      expect("deactivated", true, account.path("deactivated").asBoolean());
      checkErasure(account, person.declares("erased"));
      tally.count("checked: deactivated accounts");
    }
  }

  private void checkFields(JsonNode account) {
    TEXTS.forEach((ours, theirs) -> compare(ours, account.path(theirs), node -> node.asText("")));
    FLAGS.forEach((ours, theirs) -> compare(ours, account.path(theirs), JsonNode::asBoolean));
    compare("threepids", account.path("threepids"), list -> members(list, "address"));
    compare(
        "externalIds",
        account.path("external_ids"),
        list -> members(list, "externalId", "external_id"));
    tally.count("checked: active accounts");
  }

  private void checkPolicy(JsonNode account) {
    String policy = person.policy();
    boolean deactivated = account.path("deactivated").asBoolean();
    if (policy.equals("Deactivate") || policy.equals("Erase")) {
      expect("deactivated", true, deactivated);
    } else if (!person.everDeactivated) {
      expect("deactivated", false, deactivated);
    }
    if (policy.equals("Lock") && !deactivated) {
      expect("locked", true, account.path("locked").asBoolean());
    }
    checkErasure(account, policy.equals("Erase"));
    tally.count("checked: accounts of deleted resources");
  }

  private void checkErasure(JsonNode account, boolean wanted) {
    if (wanted || !person.everErased) {
      expect("erased", wanted, account.path("erased").asBoolean());
    }
  }

  private void checkLimit() {
    if (person.limit.isEmpty()
        && abandoned.stream().anyMatch(line -> line.contains("/" + person.name + "-limit-"))) {
      tally.count("unchecked: overrides that the operator said it left");
      return;
    }
    JsonNode wanted = person.limit.orElse(Json.object());
    JsonNode actual = synapse.ratelimit(id);
    expect(
        "messagesPerSecond",
        wanted.path("messagesPerSecond").asInt(),
        actual.path("messages_per_second").asInt());
    expect("burstCount", wanted.path("burstCount").asInt(), actual.path("burst_count").asInt());
  }

  private void checkPassword() {
    // MAS does not say whether the password of a locked account is right.
    if (person.spec.has("password") && !(servers.underMas() && person.declares("locked"))) {
      Reply login = synapse.tryLogin(id, secret(person.passwordSecret(), "password"), "");
      // Synapse speaks of a lock only to somebody who knows the password.
      expect("the password works", true, login.isOk() || login.errcode().equals("M_USER_LOCKED"));
      if (login.isOk()) {
        String token = login.json().path("access_token").asText();
        new Session(new Http(synapse.server().loginUrl(), token)).logout();
      }
      tally.count("checked: passwords");
    }
  }

  private void checkToken() {
    boolean locked = person.declares("locked");
    if (!person.spec.has("accessToken") || (locked && person.hasDevice())) {
      return;
    }
    if (servers.underMas()) {
      JsonNode verdict = servers.mas().introspect(secret(person.tokenSecret(), "accessToken"));
      expect("the token's user", locked ? "" : person.name, verdict.path("username").asText());
      if (!locked) {
        String scope = verdict.path("scope").asText();
        String device = MasAdmin.DEVICE_SCOPE + person.spec.at("/accessToken/deviceId").asText();
        expect("the token's being on its device", true, scope.contains(device));
        expect("the token's admin scope", person.declares("admin"), scope.contains(":admin"));
      }
      tally.count("checked: token Secrets");
      return;
    }
    Reply whoami = synapse.session(secret(person.tokenSecret(), "accessToken")).whoami();
    if (locked) {
      expect("the token's refusal", "M_USER_LOCKED", whoami.errcode());
    } else {
      expect("the token's user", id, whoami.json().path("user_id").asText());
      expect(
          "the token's device",
          person.spec.at("/accessToken/deviceId").asText(),
          whoami.json().path("device_id").asText(""));
    }
    tally.count("checked: token Secrets");
  }

  private String secret(String name, String key) {
    return value(secrets.getOrDefault(name, MissingNode.getInstance()), key);
  }

  private void compare(String field, JsonNode actual, Function<JsonNode, Object> read) {
    if (person.spec.has(field)) {
      expect(field, read.apply(person.spec.get(field)), read.apply(actual));
    }
  }

  private void expect(String what, Object wanted, Object actual) {
    if (!wanted.equals(actual)) {
      mismatches.add("%s: %s should be %s, but is %s".formatted(id, what, wanted, actual));
    }
  }

  private static Set<String> members(JsonNode list, String... keys) {
    return Stream.of(keys)
        .flatMap(key -> list.findValuesAsText(key).stream())
        .collect(Collectors.toSet());
  }
}
