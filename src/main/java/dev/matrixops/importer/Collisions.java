package dev.matrixops.importer;

import dev.matrixops.account.Identity;
import dev.matrixops.account.UserId;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;

/** Finds what a row shares with an earlier one, and what only one account can have. */
final class Collisions {
  private final Layout layout;
  private final Findings findings;
  private final Map<String, Integer> localparts = new HashMap<>();
  private final Map<String, Integer> ids = new HashMap<>();
  private final Map<Identity, Integer> identities = new HashMap<>();
  private final Map<String, Integer> servers = new LinkedHashMap<>();

  Collisions(Layout layout, Findings findings) {
    this.layout = layout;
    this.findings = findings;
  }

  void check(int row, Person person) {
    // Synapse refuses a name that differs from another only in case.
    Integer sameAccount =
        person.userId().isEmpty()
            ? null
            : localparts.putIfAbsent(person.localpart().toLowerCase(Locale.ROOT), row);
    if (sameAccount != null) {
      refuse(row, Column.USER_ID, "gives the same account as", sameAccount);
      return;
    }
    Integer sameId =
        person.id().isEmpty() || !layout.has(Column.DIRECTORY_ID)
            ? null
            : ids.putIfAbsent(person.id(), row);
    if (sameId != null) {
      refuse(row, Column.DIRECTORY_ID, "is also the ID in", sameId);
    }
    person
        .identities()
        .forEach(
            (identity, column) -> {
              Integer holder = identities.putIfAbsent(identity, row);
              if (holder != null) {
                refuse(row, column, "can belong to only one account, and is also in", holder);
              }
            });
    UserId.parse(person.userId()).ifPresent(id -> checkServer(row, id.serverName()));
  }

  private void checkServer(int row, String server) {
    if (servers.isEmpty()) {
      servers.put(server, row);
    } else if (!servers.containsKey(server)) {
      refuse(row, Column.USER_ID, "names another server than", servers.values().iterator().next());
    }
  }

  private void refuse(int row, Column column, String message, int other) {
    findings.add(
        new Finding(
            Finding.Kind.ERROR, row, layout.header(column), message + " " + findings.place(other)));
  }
}
