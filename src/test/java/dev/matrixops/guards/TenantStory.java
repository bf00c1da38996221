package dev.matrixops.guards;

import dev.matrixops.accounts.AccountStory;
import dev.matrixops.fixture.Namespace;
import dev.matrixops.fixture.Resource;
import dev.matrixops.stack.Json;
import org.junit.jupiter.api.BeforeEach;

/** A story with a second namespace, whose resources use the homeserver of the first. */
abstract class TenantStory extends AccountStory {
  static final String LIMIT = "{messagesPerSecond: 1, burstCount: 2}";

  Namespace team;

  @BeforeEach
  final void addTheTeam() {
    team = newNamespace("team");
  }

  /** The homeserver's spec that gives the team the accounts whose names start with "team". */
  static String grant(String allow) {
    return "tenants: [{namespaces: ['${ns}-team'], localparts: ['${ns}-team*'], allow: [%s]}]"
        .formatted(allow);
  }

  final Resource teamUser(String name, String spec) {
    return team.user(name, onTheHomeserver(spec));
  }

  final Resource teamLimit(String name, String spec) {
    return team.ratelimit(name, onTheHomeserver(spec));
  }

  final String onTheHomeserver(String spec) {
    return Json.merge(Json.of(spec), Json.of("homeserverRef: {namespace: '${ns}'}")).toString();
  }
}
