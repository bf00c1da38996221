package dev.matrixops.hack.soak;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.Session;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Reply;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The people's own apps and the bots, which give a commit something to destroy. */
final class Clients {
  private static final String PHONE = "PHONE";

  private Clients() {}

  /** Publishes keys for each token's device, and for a phone wherever a password is known. */
  static void encrypt(Servers servers, Map<String, JsonNode> secrets, List<Person> everybody) {
    List<Person> active = everybody.stream().filter(Person::mayGain).toList();
    Map<String, Set<String>> keys =
        Snapshot.keys(servers, active.stream().map(person -> servers.id(person.name)).toList());
    for (Person person : active) {
      String id = servers.id(person.name);
      JsonNode token = secrets.getOrDefault(person.tokenSecret(), Json.object());
      String device = Oracle.value(token, "deviceId");
      if (!device.isEmpty() && !keys.get(id).contains(device)) {
        publishKeys(servers, Oracle.value(token, "accessToken"));
      }
      if (person.spec.has("password") && !keys.get(id).contains(PHONE)) {
        String password = Oracle.value(secrets.get(person.passwordSecret()), "password");
        Reply login = servers.synapse.tryLogin(id, password, Json.object("device_id", PHONE));
        publishKeys(servers, login.orFail().path("access_token").asText());
      }
    }
  }

  /** Under MAS, Synapse may remember that it refused a token during a lock. */
  private static void publishKeys(Servers servers, String token) {
    Session session = servers.synapse.session(token);
    if (session.works()) {
      session.uploadKeys();
    }
  }
}
