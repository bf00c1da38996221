package dev.matrixops.hack.soak;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/** What {@code plan} said of one account before a commit, to be held against what then happened. */
final class Forecast {
  private static final List<String> RESTRICTING = List.of("locked", "suspended", "deactivated");

  /** What the manual says that a deactivation takes with it. */
  private static final String GOES_WITH_DEACTIVATION = "threepids|" + Snapshot.PLACE + ".*";

  private static final String GOES_WITH_ERASURE = "displayName|avatarUrl";

  final Person person;

  private final String id;
  private final Snapshot before;
  private final List<JsonNode> entries;
  private final List<JsonNode> changes;

  /** The new values in the words of the plan, under the names of a {@link Snapshot}. */
  private final Map<String, String> promised = new TreeMap<>();

  Forecast(Person person, String id, JsonNode plan, Rooms rooms, Snapshot before) {
    this.person = person;
    this.id = id;
    this.before = before;
    entries =
        plan.path("resources")
            .valueStream()
            .filter(entry -> entry.path("userId").asText().equals(id))
            .toList();
    changes = entries.stream().flatMap(entry -> entry.path("changes").valueStream()).toList();
    for (JsonNode change : changes) {
      String field = change.path("field").asText();
      String value = change.path("new").asText();
      if (field.equals("rooms") && value.startsWith("level ")) {
        promised.put(Snapshot.LEVEL + rooms.idIn(value), value.split(" ", 3)[1]);
      } else if (field.equals("rooms")) {
        promised.put(Snapshot.PLACE + rooms.idIn(value), Boolean.toString(value.startsWith("in ")));
      } else if (!field.matches("userId|password|accessToken|devices")) {
        promised.put(field, value);
      }
    }
  }

  /** The promises to take access away, with the value that a snapshot then has. */
  Map<String, String> restrictions() {
    Map<String, String> found = new TreeMap<>();
    promised.forEach(
        (fact, value) -> {
          if (before.facts().containsKey(id) && restricts(fact, value)) {
            found.put(fact, value.matches("false|0") ? "" : value);
          }
        });
    return found;
  }

  boolean removesFrom(String roomId) {
    return "false".equals(promised.get(Snapshot.PLACE + roomId)) || promises("deactivated");
  }

  /**
   * Everything that happened and was not planned, or was planned and did not happen.
   *
   * @param reasons of the Ready conditions, by resource name
   * @param edited whether the commit touched this person, and so perhaps a Secret
   */
  List<String> mismatches(
      Servers servers, Snapshot after, Map<String, String> reasons, boolean edited) {
    List<String> found = new ArrayList<>();
    boolean created = !before.facts().containsKey(id) && after.facts().containsKey(id);
    if (created != entries.stream().anyMatch(Forecast::createsAccount)) {
      found.add(created ? "the creation was not in the plan" : "the planned creation did not come");
    }
    compareFacts(after.facts().getOrDefault(id, Map.of()), created, found);
    compareToken(servers, after, edited, found);
    compareKeys(after, edited, found);
    for (JsonNode entry : entries) {
      String planned = entry.path("reason").asText("Synced");
      String actual = reasons.getOrDefault(entry.path("name").asText(), "Synced");
      if (!planned.equals(actual)) {
        found.add("the plan said %s, and the status says %s".formatted(planned, actual));
      }
    }
    return found.stream().map(text -> id + ": " + text).toList();
  }

  @Override
  public String toString() {
    return "The plan for %s was %s. Before it: %s".formatted(id, entries, before.facts().get(id));
  }

  private void compareFacts(Map<String, String> now, boolean created, List<String> found) {
    // Synapse names a new account after its localpart.
    Map<String, String> old =
        created ? Map.of("displayName", person.name) : before.facts().getOrDefault(id, Map.of());
    Set<String> facts = new TreeSet<>(promised.keySet());
    facts.addAll(old.keySet());
    facts.addAll(now.keySet());
    for (String fact : facts) {
      String was = old.getOrDefault(fact, "");
      String is = now.getOrDefault(fact, "");
      String promise = promised.get(fact);
      if (promise == null) {
        if (!was.equals(is) && !isConsequence(fact, is)) {
          found.add(
              "%s went from '%s' to '%s', which was not in the plan".formatted(fact, was, is));
        }
      } else if ((was.equals(is) && !created) || !(says(promise, is) || isConsequence(fact, is))) {
        found.add("%s was to go from '%s' to %s, but is '%s'".formatted(fact, was, promise, is));
      }
    }
  }

  /** The plan reads no Secret, and says so. It is excused only where the commit edited one. */
  private void compareToken(Servers servers, Snapshot after, boolean edited, List<String> found) {
    String old = before.tokens().getOrDefault(id, "");
    String now = after.tokens().getOrDefault(id, "");
    boolean issued = !now.isEmpty() && !now.equals(old);
    if (tokenIs("issued") && !issued) {
      found.add("the planned token was not issued");
    } else if (issued && !tokenIs("issued") && !(edited && doesNotKnow("token"))) {
      found.add("a token was issued, which was not in the plan");
    }
    if (tokenIs("revoked") && !old.isEmpty() && servers.accepts(old)) {
      found.add("the token was to be revoked, but works");
    } else if (!old.isEmpty() && now.isEmpty() && !tokenIs("revoked") && !person.deleted) {
      found.add("the token is gone, which was not in the plan");
    }
  }

  private void compareKeys(Snapshot after, boolean edited, List<String> found) {
    Set<String> lost = new TreeSet<>(before.keys().getOrDefault(id, Set.of()));
    lost.removeAll(after.keys().getOrDefault(id, Set.of()));
    boolean warned = changes.stream().anyMatch(change -> change.path("irreversible").asBoolean());
    if (!lost.isEmpty() && !warned && !(edited && person.everLoggedOut)) {
      found.add("the keys of " + lost + " are gone, and nothing was marked as irreversible");
    }
  }

  private boolean isConsequence(String fact, String value) {
    return value.isEmpty()
        && ((promises("deactivated") && fact.matches(GOES_WITH_DEACTIVATION))
            || (promises("erased") && fact.matches(GOES_WITH_ERASURE)));
  }

  private boolean restricts(String fact, String value) {
    if (fact.startsWith(Snapshot.LEVEL)) {
      return Long.parseLong(value) < Long.parseLong(before.facts().get(id).getOrDefault(fact, "0"));
    }
    boolean isAccess = fact.equals("admin") || fact.startsWith(Snapshot.PLACE);
    return isAccess ? value.equals("false") : RESTRICTING.contains(fact) && value.equals("true");
  }

  private boolean promises(String flag) {
    return "true".equals(promised.get(flag));
  }

  private boolean tokenIs(String word) {
    return changes.stream()
        .filter(change -> change.path("field").asText().equals("accessToken"))
        .anyMatch(change -> change.path("new").asText().contains(word));
  }

  private boolean doesNotKnow(String what) {
    return entries.stream()
        .flatMap(entry -> entry.path("notes").valueStream())
        .anyMatch(note -> note.asText().startsWith("Not known: whether the " + what));
  }

  private static boolean createsAccount(JsonNode entry) {
    return entry.path("kind").asText().equals("MatrixUser")
        && entry.path("action").asText().equals("create");
  }

  /** The plan spells lists out in its own way, so each word of the value must be in it. */
  private static boolean says(String promise, String value) {
    return value.isEmpty()
        ? promise.matches("|false|0|\\[]|none")
        : Stream.of(value.split(" ")).allMatch(promise::contains);
  }
}
