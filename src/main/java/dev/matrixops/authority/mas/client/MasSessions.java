package dev.matrixops.authority.mas.client;

import dev.matrixops.account.Field;
import dev.matrixops.account.Sensitive;
import dev.matrixops.http.Call;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Issues, lists and ends sessions. Synapse remembers a token for two minutes after it has ended.
 */
public final class MasSessions {
  private static final String PERSONAL = Mas.API + MasSession.Kind.PERSONAL.collection;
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
                + (admin ? " " + MasSession.SYNAPSE_ADMIN : ""));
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
    if (!Entity.isId(id)) {
      return Optional.empty();
    }
    return mas.find(Call.get(PERSONAL + "/{id}", id))
        .filter(row -> !row.has("revoked_at"))
        .map(row -> read(MasSession.Kind.PERSONAL, row));
  }

  /** Those that act as the user. */
  public List<MasSession> of(MasUser user, MasSession.Kind... kinds) {
    return Stream.of(kinds)
        .flatMap(kind -> active(kind, Map.of(kind.userFilter, user.id())))
        .toList();
  }

  /** Those, and the personal sessions that the user has made to act as somebody else. */
  public List<MasSession> ofOrBy(MasUser user, MasSession.Kind... kinds) {
    return Stream.concat(
            of(user, kinds).stream(),
            active(MasSession.Kind.PERSONAL, Map.of("owner_user", user.id()))
                .filter(session -> !session.actor().equals(user.id())))
        .toList();
  }

  /**
   * Everybody's personal sessions, and the OAuth sessions with an admin's scope. A configured
   * client's for MAS's admin API alone are left out: each token that the operator gets adds one.
   */
  public Stream<MasSession> personalOrAdmin() {
    return Stream.of(
            active(MasSession.Kind.PERSONAL, Map.of()),
            active(MasSession.Kind.OAUTH, Map.of("scope", MasSession.SYNAPSE_ADMIN)),
            active(
                MasSession.Kind.OAUTH,
                Map.of("scope", MasSession.MAS_ADMIN, "client-kind", "dynamic")))
        .flatMap(sessions -> sessions);
  }

  /** A time at which MAS was in service. Whatever a migration brought is older. */
  public Instant inServiceSince() {
    Call oldest =
        Call.get(Mas.API + MasSession.Kind.OAUTH.collection)
            .query("page[first]", 1)
            .query("count", false);
    return read(MasSession.Kind.OAUTH, Entity.of(mas.send(oldest).at("/data/0"))).createdAt();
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

  /** Ends every session on these devices, since MAS would bring a deleted one back for it. */
  public void endOn(MasUser user, List<String> deviceIds, Field why) {
    of(user, MasSession.Kind.PERSONAL, MasSession.Kind.OAUTH, MasSession.Kind.COMPAT).stream()
        .filter(session -> session.device().filter(deviceIds::contains).isPresent())
        .forEach(session -> end(user, session, why));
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

  private Stream<MasSession> active(MasSession.Kind kind, Map<String, Object> filters) {
    Map<String, Object> all = new TreeMap<>(filters);
    all.put("status", "active");
    return mas.all(kind.collection, all).stream().map(row -> read(kind, row));
  }

  private static MasSession read(MasSession.Kind kind, Entity row) {
    List<String> scopes = row.has("scope") ? List.of(row.text("scope").split(" ")) : List.of();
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
        row.text(kind.userFilter + "_id"),
        row.text("owner_user_id"),
        device,
        scopes,
        row.has("user_session_id"),
        row.has("user_agent"),
        row.time("created_at").orElseThrow(MasFailures::unexpectedReply),
        row.time("expires_at"));
  }
}
