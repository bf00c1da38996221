package dev.matrixops.authority.mas.client;

import dev.matrixops.account.Field;
import dev.matrixops.account.Sensitive;
import dev.matrixops.http.Call;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Issues, lists and ends sessions. Synapse remembers a token for two minutes after it has ended.
 */
public final class MasSessions {
  private static final String PERSONAL = Mas.API + MasSession.Kind.PERSONAL.collection;
  private static final String SYNAPSE_ADMIN = "urn:synapse:admin:*";
  private static final Pattern DEVICE =
      Pattern.compile("urn:matrix:(?:org\\.matrix\\.msc2967\\.)?client:device:(\\S+)");

  private final Mas mas;

  /** A new personal session. */
  public record Issued(String id, Sensitive token) {}

  MasSessions(Mas mas) {
    this.mas = mas;
  }

  /** Always on a device, since Synapse fails to send a message for a session without one. */
  public Issued issue(
      MasUser user, String label, String deviceId, boolean admin, Optional<Duration> lifetime) {
    Call call = Call.write("POST", PERSONAL).changing(user.userId(), Field.ACCESS_TOKEN);
    call.body()
        .put("actor_user_id", user.id())
        .put("human_name", label)
        .put(
            "scope",
            "urn:matrix:client:api:* urn:matrix:client:device:"
                + deviceId
                + (admin ? " " + SYNAPSE_ADMIN : ""));
    lifetime.ifPresent(
        life ->
            call.body()
                .put("expires_in", Math.min(life.plusMillis(999).toSeconds(), Integer.MAX_VALUE)));
    Entity session = mas.one(call);
    if (!Sensitive.isToken(session.text("access_token"))) {
      throw MasFailures.unexpectedReply();
    }
    return new Issued(session.id(), new Sensitive(session.text("access_token")));
  }

  /** Empty when it is revoked, or was never there. */
  public Optional<MasSession> personal(String id) {
    return Optional.of(id)
        .filter(Entity::isId)
        .flatMap(any -> mas.find(Call.get(PERSONAL + "/{id}", id)))
        .filter(row -> !row.has("revoked_at"))
        .map(row -> read(MasSession.Kind.PERSONAL, row));
  }

  public List<MasSession> of(MasUser user, MasSession.Kind... kinds) {
    return Stream.of(kinds)
        .flatMap(
            kind ->
                mas
                    .all(kind.collection, Map.of(kind.userFilter, user.id(), "status", "active"))
                    .stream()
                    .map(row -> read(kind, row)))
        .toList();
  }

  /** Ending the last session of a device deletes the device and its keys. */
  public void end(MasUser user, MasSession session, Field why) {
    MasSession.Kind kind = session.kind();
    mas.unless(
        kind.endedAlready,
        () ->
            mas.send(
                Call.write("POST", Mas.API + kind.collection + "/{id}/" + kind.ending, session.id())
                    .changing(user.userId(), why)));
  }

  /**
   * Ends a personal session's token and keeps its device, by replacing the token with one that has
   * expired. Returns false when MAS refuses, as it does for all but the session's own client.
   */
  public boolean disarm(MasUser user, MasSession session, Field why) {
    try {
      mas.send(
          Call.write("POST", PERSONAL + "/{id}/regenerate", session.id())
              .changing(user.userId(), why)
              .with(body -> body.put("expires_in", 0)));
      return true;
    } catch (SynapseException e) {
      if (e.failure() instanceof SynapseFailure.Refused) {
        return false;
      }
      throw e;
    }
  }

  private static MasSession read(MasSession.Kind kind, Entity row) {
    List<String> scopes = List.of(row.text("scope").split(" "));
    Optional<String> device =
        row.has("device_id")
            ? Optional.of(row.text("device_id"))
            : scopes.stream()
                .map(DEVICE::matcher)
                .filter(Matcher::matches)
                .map(match -> match.group(1))
                .findFirst();
    return new MasSession(
        kind,
        row.id(),
        row.text("human_name"),
        device,
        kind == MasSession.Kind.COMPAT
            ? mayBeAnAdmins(row)
            : scopes.contains(SYNAPSE_ADMIN) || scopes.contains("urn:mas:admin"),
        row.time("expires_at"));
  }

  /**
   * MAS does not show a compatibility session's rights. Those that syn2mas or mas-cli made can be
   * an admin's, and look like a login with a password. One from a browser never is.
   */
  private static boolean mayBeAnAdmins(Entity compat) {
    return !compat.has("user_session_id");
  }
}
