package dev.matrixops.hack.soak;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.MasSetup;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What people do to the manifests and their Secrets. */
final class Edits {
  private static final List<String> POLICIES = List.of("Retain", "Lock", "Deactivate", "Erase");

  private final Manifests manifests;
  private final Dice dice;
  private final Tally tally;
  private final List<Person> everybody = new ArrayList<>();
  private final Map<String, Consumer<Person>> fields = new TreeMap<>();

  Edits(Manifests manifests, boolean underMas, Dice dice, Tally tally) {
    this.manifests = manifests;
    this.dice = dice;
    this.tally = tally;
    text("displayName", () -> "Name " + dice.word());
    text("avatarUrl", () -> "mxc://example.org/" + dice.word());
    text("userType", () -> dice.pick(List.of("bot", "support")));
    optional("admin", person -> dice.oneIn(3));
    optional("shadowBanned", person -> dice.oneIn(3) && !underMas);
    fields.put("locked", person -> person.spec.put("locked", dice.oneIn(3)));
    fields.put("suspended", person -> person.spec.put("suspended", dice.oneIn(4)));
    list("threepids", id -> Json.object("medium", "email", "address", id + "@example.org"));
    String provider = underMas ? MasSetup.KEYCLOAK : "oidc";
    list("externalIds", id -> Json.object("authProvider", provider, "externalId", id));
    optional("deletionPolicy", person -> dice.pick(POLICIES));
    fields.put("password", this::password);
    fields.put("accessToken", this::token);
    fields.put("rate limit", this::limit);
    fields.put("rooms", this::rooms);
  }

  /** The deleted too. */
  List<Person> everybody() {
    return everybody;
  }

  Person anybody() {
    return dice.pick(present());
  }

  Set<Person> hire(int count) {
    return IntStream.range(0, count).mapToObj(any -> hire()).collect(Collectors.toSet());
  }

  /** Deletes some people, and changes several fields of others. Returns all of them. */
  Set<Person> editSeveral(int count) {
    List<Person> chosen = dice.some(count, present());
    for (Person person : chosen) {
      if (dice.oneIn(8)) {
        delete(person);
        continue;
      }
      dice.some(1 + dice.below(4), List.copyOf(fields.keySet()))
          .forEach(field -> fields.get(field).accept(person));
      if (dice.oneIn(2)) {
        rooms(person);
      }
      if (dice.oneIn(person.declares("deactivated") ? 2 : 8)) {
        toggleDeactivation(person);
      } else {
        apply(person, "several fields at once");
      }
    }
    return Set.copyOf(chosen);
  }

  /** Takes rooms, levels and more from some people, beside a new name. Returns them. */
  Set<Person> restrictSeveral(int count) {
    List<Person> chosen = dice.some(count, present());
    for (Person person : chosen) {
      fields.get("displayName").accept(person);
      List<JsonNode> entries = new ArrayList<>();
      for (JsonNode entry : person.spec.path("rooms")) {
        if (entry.has("powerLevel") && dice.oneIn(2)) {
          entries.add(Json.merge(entry, Json.object("powerLevel", 5)));
        } else if (dice.oneIn(3)) {
          entries.add(entry);
        }
      }
      person.spec.setAll(Json.object("rooms", entries));
      String flag = dice.pick(List.of("locked", "suspended", "admin"));
      person.spec.put(flag, !flag.equals("admin"));
      apply(person, "restrictions");
    }
    return Set.copyOf(chosen);
  }

  void editOne() {
    Person person = anybody();
    int roll = dice.below(20);
    if (roll < 2) {
      delete(person);
    } else if (roll < 4) {
      rotate(person);
    } else if (roll < 6 || (roll < 12 && person.declares("deactivated"))) {
      toggleDeactivation(person);
    } else {
      String field = roll < 10 ? "rooms" : dice.pick(List.copyOf(fields.keySet()));
      fields.get(field).accept(person);
      apply(person, field);
    }
  }

  private List<Person> present() {
    return everybody.stream().filter(person -> !person.deleted).toList();
  }

  private Person hire() {
    Person person = new Person("user-" + everybody.size());
    everybody.add(person);
    fields.forEach(
        (name, field) -> {
          if (name.equals("rooms") || dice.oneIn(2)) {
            field.accept(person);
          }
        });
    apply(person, "creation");
    return person;
  }

  private void rooms(Person person) {
    ArrayNode entries = person.spec.putArray("rooms");
    for (String alias : Rooms.ALIASES) {
      switch (dice.below(6)) {
        case 0 -> entries.add(Json.object("room", alias, "membership", "Leave"));
        case 1 -> entries.add(Json.object("room", alias));
        case 2, 3 -> entries.add(Json.object("room", alias, "powerLevel", 25 * dice.below(4)));
        default -> {}
      }
    }
    if (dice.oneIn(8)) {
      entries.add(Json.object("room", Rooms.MISSING));
    }
  }

  private void apply(Person person, String what) {
    if (person.hasDevice() && !person.spec.has("password")) {
      generatePassword(person);
    }
    manifests.apply("MatrixUser", person.name, person.spec);
    tally.count("edits: " + what);
  }

  private void text(String field, Supplier<String> value) {
    optional(field, person -> dice.oneIn(4) ? "" : value.get());
  }

  private void list(String field, Function<String, JsonNode> entry) {
    optional(
        field,
        person ->
            IntStream.range(0, 3)
                .filter(any -> dice.oneIn(2))
                .mapToObj(number -> entry.apply(person.name + "." + number))
                .toList());
  }

  private void optional(String field, Function<Person, Object> value) {
    fields.put(
        field,
        person -> {
          if (dice.oneIn(6)) {
            person.spec.remove(field);
          } else {
            person.spec.setAll(Json.object(field, value.apply(person)));
          }
        });
  }

  private void password(Person person) {
    person.spec.remove("password");
    if (dice.oneIn(2)) {
      JsonNode reference = Json.object("name", person.passwordSecret(), "key", "password");
      manifests.putSecret(
          person.passwordSecret(), "password", "given " + dice.word() + " " + dice.word());
      boolean logsOut = dice.oneIn(3);
      person.everLoggedOut |= logsOut;
      person.spec.set("password", Json.object("secretRef", reference, "logoutDevices", logsOut));
    } else if (!dice.oneIn(4)) {
      generatePassword(person);
    }
  }

  private void generatePassword(Person person) {
    person.spec.withObject("/password/generate").put("secretName", person.name + "-generated");
  }

  private void token(Person person) {
    person.spec.remove("accessToken");
    if (!dice.oneIn(5)) {
      ObjectNode token =
          person.spec.putObject("accessToken").put("secretName", person.tokenSecret());
      if (dice.oneIn(2)) {
        token.put("ttl", dice.pick(List.of("24h", "720h")));
      } else {
        token.put("deviceId", dice.pick(List.of("ONE", "TWO"))).put("deviceName", dice.word());
      }
    }
  }

  private void limit(Person person) {
    if (person.limit.isPresent() && dice.oneIn(3)) {
      deleteLimit(person);
      return;
    }
    person.limitsDeclared += person.limit.isEmpty() ? 1 : 0;
    person.limit =
        Optional.of(
            Json.object("userId", person.name)
                .put("messagesPerSecond", 1 + dice.below(50))
                .put("burstCount", 1 + dice.below(50)));
    manifests.apply("UserRatelimit", person.limitName(), person.limit.get());
  }

  private void deleteLimit(Person person) {
    manifests.delete("UserRatelimit", person.limitName());
    person.limit = Optional.empty();
  }

  private void rotate(Person person) {
    if (person.spec.path("password").has("generate") && dice.oneIn(2)) {
      manifests.delete("Secret", person.passwordSecret());
      tally.count("edits: password Secret deleted");
    } else if (person.spec.has("accessToken")) {
      manifests.delete("Secret", person.tokenSecret());
      tally.count("edits: token Secret deleted");
    }
  }

  private void toggleDeactivation(Person person) {
    if (person.declares("deactivated")) {
      person.spec.put("deactivated", false).put("erased", false);
      apply(person, "reactivation");
      return;
    }
    person.spec.put("deactivated", true).remove("erased");
    person.everDeactivated = true;
    if (dice.oneIn(3)) {
      person.spec.put("erased", true);
      person.everErased = true;
    }
    apply(person, "deactivation");
  }

  private void delete(Person person) {
    JsonNode stored = manifests.get("MatrixUser", person.name);
    // No operator can act on a policy that is deleted before it has seen it.
    if (person.policy().equals("Retain") || !stored.at("/metadata/finalizers").isEmpty()) {
      manifests.delete("MatrixUser", person.name);
      deleteLimit(person);
      person.deleted = true;
      tally.count("edits: deletion with " + person.policy());
      hire();
    }
  }
}
