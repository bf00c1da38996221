package dev.matrixops.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.Event;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Story;
import dev.matrixops.stack.SynapseSetup;
import java.util.List;
import java.util.stream.Collectors;

/** A story that is judged by what Synapse says about accounts, named as in {@link #id}. */
public abstract class AccountStory extends Story {
  /** The tag of the tests that {@code mvn verify} runs again on the oldest supported Synapse. */
  public static final String CORE = "core";

  /** For a homeserver on which nothing happens unless something wakes it. */
  protected static final String NO_CHECKS = "drift: {sweepInterval: 1h, fullCheckInterval: 1h}";

  private static final List<String> FLAGS =
      List.of("admin", "locked", "suspended", "shadow_banned", "deactivated", "erased");

  protected final JsonNode account(String name) {
    return synapse().account(id(name));
  }

  /** Empty when there is none. */
  protected final String displayName(String name) {
    return account(name).path("displayname").asText("");
  }

  /** The flags that are on, under Synapse's names. */
  protected final List<String> flags(String name) {
    JsonNode account = account(name);
    return FLAGS.stream().filter(flag -> account.path(flag).asBoolean()).toList();
  }

  protected final List<String> addresses(String name) {
    return account(name).path("threepids").findValuesAsText("address");
  }

  protected final List<String> externalIds(String name) {
    return account(name).path("external_ids").findValuesAsText("external_id");
  }

  /** An address that no other test uses; in YAML, <code>${ns}-NAME@example.org</code>. */
  protected final String email(String name) {
    return localpart(name) + "@example.org";
  }

  /** Creates or changes an account as another admin would. The YAML may hold <code>${ns}</code>. */
  protected final void byHand(String name, String fields) {
    synapse().putAccount(id(name), fields.replace("${ns}", namespace().name()));
  }

  /** The messages of the resource's Events with this reason, as one text. */
  protected static String said(Resource resource, String reason) {
    return resource.events(reason).stream().map(Event::message).collect(Collectors.joining("\n"));
  }

  /** Shows that a whole round of sweeps and full checks writes nothing to Synapse. */
  protected static void assertAtRest(Homeserver server) {
    server.proxy().forget();
    server.awaitSweeps(2);
    assertThat(server.proxy().writes()).isEmpty();
  }

  /** A second server, for the tests that need another name or localparts without a prefix. */
  static SynapseSetup secondSynapse() {
    return SynapseSetup.standard().withConfig("server_name: second.example");
  }
}
