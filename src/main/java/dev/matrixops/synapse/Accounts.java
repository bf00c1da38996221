package dev.matrixops.synapse;

import dev.matrixops.account.Account;
import dev.matrixops.account.Attribute;
import dev.matrixops.account.Field;
import dev.matrixops.account.Identity;
import dev.matrixops.account.Sensitive;
import dev.matrixops.account.UserId;
import dev.matrixops.http.Call;
import dev.matrixops.http.Workload;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Reads and writes single accounts. Most writes change one thing, because a PUT is not atomic: a
 * field that fails would silently skip those after it.
 */
public final class Accounts {
  static final String USER = "/_synapse/admin/v2/users/{user}";

  private final Transport transport;

  Accounts(Transport transport) {
    this.transport = transport;
  }

  /** Empty only when Synapse itself says that there is no such account. */
  public Optional<Account> find(UserId id) {
    return transport.find(Call.get(USER, id), reply -> AccountJson.single(reply, id));
  }

  /** The account that has this address or external ID. */
  public Optional<UserId> holderOf(Identity identity) {
    Identity canonical = identity.canonical();
    if (canonical instanceof Identity.Address address) {
      return lookUp(
          "/_synapse/admin/v1/threepid/{medium}/users/{address}",
          address.medium(),
          address.address());
    }
    var link = (Identity.ExternalId) canonical;
    // Synapse's cache keeps naming the account from which an external ID was removed.
    return lookUp(
            "/_synapse/admin/v1/auth_providers/{provider}/users/{externalId}",
            link.provider(),
            link.id())
        .filter(holder -> find(holder).filter(account -> account.has(link)).isPresent());
  }

  /**
   * Creates the account. Synapse has no create-only request, so send nothing that grants access.
   *
   * @return empty when the name was taken in the meantime, and that account was changed instead
   */
  public Optional<Account> create(UserId id, List<Attribute> initial) {
    Field[] fields =
        Stream.concat(Stream.of(Field.USER_ID), initial.stream().map(Attribute::field))
            .toArray(Field[]::new);
    var reply =
        transport.sendForStatus(
            put(id, fields)
                .with(body -> initial.forEach(attribute -> AccountJson.write(attribute, body))));
    Account account = AccountJson.single(reply.getValue(), id);
    return reply.getKey() == 201 ? Optional.of(account) : Optional.empty();
  }

  /**
   * Sets one attribute of an existing account.
   *
   * @return the account afterwards, where the reply shows it
   */
  public Optional<Account> set(UserId id, Attribute attribute) {
    Field field = attribute.field();
    if (attribute instanceof Attribute.Flag flag && field == Field.SHADOW_BANNED) {
      transport.send(
          Call.write(
                  flag.on() ? "POST" : "DELETE", "/_synapse/admin/v1/users/{user}/shadow_ban", id)
              .changing(id, field));
      return Optional.empty();
    }
    if (attribute instanceof Attribute.Flag flag && field == Field.SUSPENDED) {
      transport.send(
          Call.write("PUT", "/_synapse/admin/v1/suspend/{user}", id)
              .changing(id, field)
              .with(body -> body.put("suspend", flag.on())));
      return Optional.empty();
    }
    Call call = put(id, field).with(body -> AccountJson.write(attribute, body));
    return Optional.of(
        AccountJson.single(
            transport.send(field.isProfile() ? call.in(Workload.PROFILES).lengthy() : call), id));
  }

  /**
   * Replaces the addresses, the external IDs or both. After a failure, the first may have landed.
   *
   * @return the account afterwards
   */
  public Account setIdentities(UserId id, List<Attribute.Identities> lists) {
    return AccountJson.single(
        transport.send(
            put(id, lists.stream().map(Attribute::field).toArray(Field[]::new))
                .with(body -> lists.forEach(list -> AccountJson.write(list, body)))),
        id);
  }

  public void setPassword(UserId id, Sensitive password, boolean logoutDevices) {
    Call call =
        put(id, Field.PASSWORD)
            .withSecret("password", password)
            .with(body -> body.put("logout_devices", logoutDevices));
    AccountJson.single(
        transport.send(logoutDevices ? call.in(Workload.LOGOUTS).lengthy() : call), id);
  }

  /**
   * Cannot be undone. Unlike a PUT, it never creates the account, and it finishes an interrupted
   * run.
   */
  public void deactivate(UserId id, boolean erase) {
    Field[] fields =
        erase ? new Field[] {Field.DEACTIVATED, Field.ERASED} : new Field[] {Field.DEACTIVATED};
    transport.send(
        Call.write("POST", "/_synapse/admin/v1/deactivate/{user}", id)
            .in(Workload.DEACTIVATIONS)
            .lengthy()
            .changing(id, fields)
            .with(body -> body.put("erase", erase)));
  }

  private Optional<UserId> lookUp(String endpoint, String kind, String value) {
    if (!Call.fitsInPath(kind) || !Call.fitsInPath(value)) {
      // No address looks like this, and Synapse itself refuses an external ID that is in use.
      return Optional.empty();
    }
    return transport
        .find(Call.get(endpoint, kind, value))
        .map(
            json ->
                UserId.parse(AccountJson.text(json, "user_id"))
                    .orElseThrow(SynapseException::unexpectedReply));
  }

  private static Call put(UserId id, Field... fields) {
    return Call.write("PUT", USER, id).changing(id, fields);
  }
}
