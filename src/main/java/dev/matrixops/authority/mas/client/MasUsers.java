package dev.matrixops.authority.mas.client;

import dev.matrixops.account.Field;
import dev.matrixops.account.Sensitive;
import dev.matrixops.account.UserId;
import dev.matrixops.http.Call;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** Reads and writes MAS's users. */
public final class MasUsers {
  private static final String USERS = Mas.API + "/users";

  private final Mas mas;

  MasUsers(Mas mas) {
    this.mas = mas;
  }

  public Optional<MasUser> find(UserId id) {
    return Optional.of(id.localpart())
        .filter(Call::fitsInPath)
        .flatMap(name -> mas.find(Call.get(USERS + "/by-username/{user}", name)))
        .map(row -> read(row, id.serverName()))
        // MAS looks a name up in any letter case, and to Synapse those are different accounts.
        .filter(user -> user.userId().equals(id));
  }

  public Optional<MasUser> byId(String id, String serverName) {
    return mas.find(Call.get(USERS + "/{id}", id)).map(row -> read(row, serverName));
  }

  public long count() {
    return mas.send(Call.get(USERS).query("page[first]", 1)).at("/meta/count").asLong();
  }

  public void forEach(String serverName, Consumer<MasUser> consumer) {
    mas.forEach("/users", Map.of(), row -> consumer.accept(read(row, serverName)));
  }

  public void forEachAdmin(String serverName, Consumer<MasUser> consumer) {
    mas.forEach("/users", Map.of("admin", true), row -> consumer.accept(read(row, serverName)));
  }

  /** Also creates the account in Synapse. A name that either server has is refused with 409. */
  public MasUser create(UserId id, Optional<String> displayName) {
    Call call = add(id);
    displayName.ifPresent(
        name ->
            call.changing(id, Field.USER_ID, Field.DISPLAY_NAME).body().put("displayname", name));
    return read(mas.one(call), id.serverName());
  }

  /** Makes MAS the authority over an account that Synapse has. That lifts a lock there. */
  public MasUser register(UserId id) {
    return read(
        mas.one(add(id).with(body -> body.put("skip_homeserver_check", true))), id.serverName());
  }

  public MasUser setAdmin(MasUser user, boolean on) {
    return change(user, action(user, "set-admin", Field.ADMIN).with(body -> body.put("admin", on)));
  }

  public MasUser setLocked(MasUser user, boolean on) {
    return change(user, action(user, on ? "lock" : "unlock", Field.LOCKED));
  }

  /** Refused with 400 when it is too weak, and with 403 when passwords are switched off. */
  public void setPassword(MasUser user, Sensitive password) {
    mas.send(action(user, "set-password", Field.PASSWORD).withSecret("password", password));
  }

  /** Cannot be undone. Each call queues a job that deactivates Synapse's side. */
  public void deactivate(MasUser user, boolean erase) {
    Call call =
        erase
            ? action(user, "deactivate", Field.DEACTIVATED, Field.ERASED)
            : action(user, "deactivate", Field.DEACTIVATED);
    change(user, call.with(body -> body.put("skip_erase", !erase)));
  }

  public void reactivate(MasUser user) {
    change(user, action(user, "reactivate", Field.DEACTIVATED));
  }

  private MasUser change(MasUser user, Call call) {
    return read(mas.one(call), user.userId().serverName());
  }

  private static Call add(UserId id) {
    return Call.write("POST", USERS)
        .changing(id, Field.USER_ID)
        .with(body -> body.put("username", id.localpart()));
  }

  private static Call action(MasUser user, String name, Field... fields) {
    return Call.write("POST", USERS + "/{id}/" + name, user.id()).changing(user.userId(), fields);
  }

  private static MasUser read(Entity row, String serverName) {
    if (row.text("username").isEmpty() || !row.has("admin")) {
      throw MasFailures.unexpectedReply();
    }
    return new MasUser(
        row.id(),
        new UserId(row.text("username"), serverName),
        row.attributes().path("admin").asBoolean(),
        row.has("locked_at"),
        row.time("deactivated_at"));
  }
}
