package dev.matrixops.hack.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.matrixops.stack.MasAdmin;
import dev.matrixops.stack.MasSetup;
import dev.matrixops.stack.StackFailure;
import dev.matrixops.stack.Synapse;
import dev.matrixops.stack.SynapseSetup;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** What the users of an import have, and the fewest requests that make one safely. */
enum Shape {
  NAMED("users with a display name") {
    @Override
    Map<String, Object> spec(String name) {
      return Rig.plainSpec(name);
    }

    @Override
    boolean isFree(Synapse synapse, String name) {
      return lacks(synapse, "/v2/users/" + synapse.userId(name));
    }

    @Override
    void create(Synapse synapse, String name, Runnable recordCreation) {
      put(synapse, name, Map.of("displayname", Rig.displayName(name)), CREATED);
    }
  },

  PERSON("people with an address and an SSO link") {
    @Override
    Map<String, Object> spec(String name) {
      return person(name, PROVIDER);
    }

    @Override
    boolean isFree(Synapse synapse, String name) {
      return NAMED.isFree(synapse, name)
          && lacks(synapse, "/v1/threepid/email/users/" + email(name))
          && lacks(synapse, "/v1/auth_providers/" + PROVIDER + "/users/" + subject(name));
    }

    @Override
    void create(Synapse synapse, String name, Runnable recordCreation) {
      NAMED.create(synapse, name, recordCreation);
      recordCreation.run();
      var link = Map.of("auth_provider", PROVIDER, "external_id", subject(name));
      put(
          synapse,
          name,
          Map.of("threepids", addresses(name), "external_ids", List.of(link)),
          CHANGED);
    }
  },

  PERSON_UNDER_MAS("people with an address and an SSO link, under MAS") {
    @Override
    SynapseSetup setup() {
      if (System.getenv().getOrDefault("MAS_HOME", "").isEmpty()) {
        throw new StackFailure(
            "This scenario needs a real MAS. Set MAS_HOME to an unpacked release of it.");
      }
      return SynapseSetup.standard().withMas();
    }

    @Override
    Map<String, Object> spec(String name) {
      return person(name, MasSetup.KEYCLOAK);
    }

    @Override
    boolean isFree(Synapse synapse, String name) {
      MasAdmin mas = synapse.mas();
      String link = "filter[provider]=" + MasSetup.KEYCLOAK + "&filter[subject]=" + subject(name);
      return !mas.exists(name)
          && mas.list("/user-emails?count=false&filter[email]=" + email(name)).isEmpty()
          && mas.list("/upstream-oauth-links?count=false&" + link).isEmpty();
    }

    @Override
    void create(Synapse synapse, String name, Runnable recordCreation) {
      MasAdmin mas = synapse.mas();
      var user = Map.of("username", name, "displayname", Rig.displayName(name));
      String id = MasAdmin.object(mas.post("/users", user)).path("id").asText();
      recordCreation.run();
      mas.post("/user-emails", Map.of("user_id", id, "email", email(name))).orFail();
      mas.post(
              "/upstream-oauth-links",
              Map.of("user_id", id, "provider_id", MasSetup.KEYCLOAK, "subject", subject(name)))
          .orFail();
    }
  };

  static final String PROVIDER = "oidc-keycloak";

  private static final int CREATED = 201;
  private static final int CHANGED = 200;

  final String words;

  Shape(String words) {
    this.words = words;
  }

  SynapseSetup setup() {
    return SynapseSetup.standard();
  }

  abstract Map<String, Object> spec(String name);

  /** Looks up the name, and any address or link. */
  abstract boolean isFree(Synapse synapse, String name);

  /** A person gets the address and the link only after {@code recordCreation} has run. */
  abstract void create(Synapse synapse, String name, Runnable recordCreation);

  private static boolean lacks(Synapse synapse, String path) {
    return synapse.admin().get("/_synapse/admin" + path).status() == 404;
  }

  private static void put(Synapse synapse, String name, Map<String, Object> account, int expected) {
    String id = synapse.userId(name);
    int status = synapse.admin().put("/_synapse/admin/v2/users/" + id, account).status();
    if (status != expected) {
      throw new StackFailure("The PUT of %s got %d, not %d.".formatted(id, status, expected));
    }
  }

  private static Map<String, Object> person(String name, String provider) {
    Map<String, Object> spec = new HashMap<>(Rig.plainSpec(name));
    spec.put("threepids", addresses(name));
    spec.put("externalIds", List.of(Map.of("authProvider", provider, "externalId", subject(name))));
    return spec;
  }

  private static List<Map<String, String>> addresses(String name) {
    return List.of(Map.of("medium", "email", "address", email(name)));
  }

  static String email(String name) {
    return name + "@example.org";
  }

  static String subject(String name) {
    return UUID.nameUUIDFromBytes(name.getBytes(UTF_8)).toString();
  }
}
