package dev.matrixops.hack.soak;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.Room;
import dev.matrixops.fixture.SynapseAdmin;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.MasAdmin;
import dev.matrixops.stack.StackFailure;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** Changes to managed accounts behind the operator's back. */
final class Meddling {
  private static final int MOST_PER_ACCOUNT = 3;

  private final Manifests manifests;
  private final Servers servers;
  private final SynapseAdmin synapse;
  private final Rooms rooms;
  private final Dice dice;
  private final Tally tally;
  private final Map<String, BiConsumer<Person, String>> ways = new TreeMap<>();

  Meddling(Manifests manifests, Servers servers, Rooms rooms, Dice dice, Tally tally) {
    this.manifests = manifests;
    this.servers = servers;
    this.synapse = servers.synapse;
    this.rooms = rooms;
    this.dice = dice;
    this.tally = tally;
    put("displayname", person -> "Meddled");
    put("avatar_url", person -> "mxc://example.org/meddled");
    put("user_type", person -> "support");
    ways.put("suspension", (person, id) -> synapse.suspend(id, !person.declares("suspended")));
    ways.put("rate limit", this::changeLimit);
    ways.put("kick", (person, id) -> rooms.newest(dice.pick(Rooms.ALIASES)).act("kick", id));
    ways.put("deactivation", this::deactivate);
    if (servers.underMas()) {
      addWaysOfMas();
    } else {
      addWaysOfSynapse();
    }
  }

  /** Some members follow by themselves, before the operator has seen the new room. */
  void upgrade(String alias, List<Person> everybody) {
    Room next = rooms.upgrade(alias);
    tally.count("rooms: upgrades");
    for (Person person : everybody) {
      if (person.mayGain() && person.joins(alias) && dice.oneIn(2)) {
        try {
          next.add(servers.id(person.name));
          tally.count("rooms: members who followed by themselves");
        } catch (StackFailure e) {
          tally.count("rooms: members whom the operator moved first");
        }
      }
    }
  }

  /** No edit may follow before the repair, or what is given here would rightly stay. */
  void meddleInARoom(Person person) {
    String alias = dice.pick(Rooms.ALIASES);
    JsonNode entry = person.entry(alias);
    if (!person.mayGain() || entry.isMissingNode() || person.drifts >= MOST_PER_ACCOUNT) {
      return;
    }
    person.drifts++;
    Room room = rooms.newest(alias);
    String id = servers.id(person.name);
    if (entry.has("powerLevel")) {
      room.setLevel(id, 90);
    } else if (person.joins(alias) == rooms.read(room).has(id)) {
      room.act(person.joins(alias) ? "kick" : "invite", id);
    }
    tally.count("drift: place or level in a room");
  }

  void meddleWith(Person person) {
    String way = dice.pick(List.copyOf(ways.keySet()));
    // Before the creation is confirmed, a changed account is rightly taken for somebody else's.
    boolean confirmed =
        manifests.get("MatrixUser", person.name).path("status").has("accountCreatedAt");
    if (!confirmed || person.declares("deactivated") || person.drifts >= MOST_PER_ACCOUNT) {
      return;
    }
    person.drifts++;
    try {
      ways.get(way).accept(person, synapse.server().userId(person.name));
      tally.count("drift: " + way);
    } catch (StackFailure e) {
      tally.count("drift: refused by the server");
    }
  }

  private void addWaysOfSynapse() {
    put("admin", person -> !person.declares("admin"));
    put("locked", person -> !person.declares("locked"));
    put("threepids", person -> List.of());
    put("external_ids", person -> List.of());
    ways.put("shadow-ban", (person, id) -> synapse.shadowBan(id, !person.declares("shadowBanned")));
    ways.put("logout", (person, id) -> logOut(person));
  }

  private void addWaysOfMas() {
    MasAdmin mas = servers.mas();
    ways.put(
        "admin",
        (person, id) ->
            mas.act(person.name, "set-admin", "admin: " + !person.declares("admin")).orFail());
    ways.put(
        "locked",
        (person, id) ->
            mas.act(person.name, person.declares("locked") ? "unlock" : "lock", "").orFail());
    ways.put(
        "threepids",
        (person, id) ->
            mas.emails(person.name)
                .forEach(email -> mas.delete("/user-emails/" + email.path("id").asText())));
    ways.put(
        "logout",
        (person, id) ->
            mas.sessions("personal", person.name).stream()
                .map(session -> "/personal-sessions/" + session.path("id").asText() + "/revoke")
                .forEach(path -> mas.post(path, "")));
  }

  private void deactivate(Person person, String id) {
    person.everDeactivated = true;
    if (servers.underMas()) {
      servers.mas().act(person.name, "deactivate", "skip_erase: true").orFail();
    } else {
      synapse.deactivate(id, false);
    }
  }

  private void put(String field, Function<Person, Object> value) {
    ways.put(
        field, (person, id) -> synapse.putAccount(id, Json.object(field, value.apply(person))));
  }

  private void changeLimit(Person person, String id) {
    if (person.limit.isPresent()
        && manifests
            .get("UserRatelimit", person.limitName())
            .at("/status/holdsAccount")
            .asBoolean()) {
      synapse.setRatelimit(id, 999, 999);
    } else {
      synapse.removeRatelimit(id);
    }
  }

  private void logOut(Person person) {
    String token = Oracle.value(manifests.get("Secret", person.tokenSecret()), "accessToken");
    synapse.session(token).logout();
  }
}
