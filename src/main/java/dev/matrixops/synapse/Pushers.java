package dev.matrixops.synapse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.account.Attribute;
import dev.matrixops.account.Field;
import dev.matrixops.account.Identity;
import dev.matrixops.account.Sensitive;
import dev.matrixops.account.UserId;
import dev.matrixops.http.Call;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Where Synapse sends an account's notifications. This class is no API. */
public final class Pushers {
  private static final Pattern SMALL_LETTER = Pattern.compile("[a-z]");

  private final Transport transport;

  Pushers(Transport transport) {
    this.transport = transport;
  }

  /** What tells one pusher of an account from another. */
  public record Key(String appId, Sensitive pushkey) {}

  public List<Key> of(UserId id) {
    JsonNode list =
        transport
            .send(Call.get("/_synapse/admin/v1/users/{user}/pushers", id).large())
            .path("pushers");
    if (!list.isArray()) {
      throw SynapseException.unexpectedReply();
    }
    return list.valueStream()
        .map(
            json ->
                new Key(json.path("app_id").asText(), new Sensitive(json.path("pushkey").asText())))
        .toList();
  }

  /** For a client with a token of the account, which must not be locked. */
  public void remove(UserId whose, Key pusher) {
    transport.send(
        Call.write("POST", "/_matrix/client/v3/pushers/set")
            .changing(whose, Field.OFFBOARDED)
            .withSecret("pushkey", pusher.pushkey())
            .with(body -> body.put("app_id", pusher.appId()).putNull("kind")));
  }

  /**
   * Removes the pushers of the account's email addresses, and keeps the addresses. Given one in
   * other letters, Synapse removes it with its pusher, and adds it again as it was.
   */
  public void removeByAddress(UserId id) {
    Set<String> pushed =
        of(id).stream()
            .filter(pusher -> pusher.appId().equals("m.email"))
            .map(pusher -> pusher.pushkey().reveal())
            .collect(Collectors.toSet());
    Accounts accounts = new Accounts(transport);
    Set<Identity> stored =
        pushed.isEmpty()
            ? Set.of()
            : accounts
                .find(id)
                .orElseThrow(SynapseException::unexpectedReply)
                .identities(Field.THREEPIDS);
    Set<Identity> respelt =
        stored.stream()
            .map(
                identity ->
                    identity instanceof Identity.Address address
                            && pushed.contains(address.address())
                        ? inCapitals(address)
                        : identity)
            .collect(Collectors.toSet());
    if (respelt.equals(stored)) {
      return;
    }
    try {
      accounts.set(id, new Attribute.Identities(Field.THREEPIDS, respelt));
    } catch (SynapseException e) {
      // It may have stopped between the removal and the addition.
      accounts.set(id, new Attribute.Identities(Field.THREEPIDS, stored));
      throw e;
    }
  }

  private static Identity inCapitals(Identity.Address address) {
    return new Identity.Address(
        address.medium(),
        SMALL_LETTER
            .matcher(address.address())
            .replaceAll(letter -> letter.group().toUpperCase(Locale.ROOT)));
  }
}
