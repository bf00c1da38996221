package dev.matrixops.authority.mas;

import dev.matrixops.account.Device;
import dev.matrixops.account.Field;
import dev.matrixops.account.Sensitive;
import dev.matrixops.account.UserId;
import dev.matrixops.api.Reason;
import dev.matrixops.authority.CredentialAuthority;
import dev.matrixops.authority.SynapseCredentials;
import dev.matrixops.authority.mas.client.Mas;
import dev.matrixops.authority.mas.client.MasSession;
import dev.matrixops.authority.mas.client.MasSession.Kind;
import dev.matrixops.authority.mas.client.MasSessions;
import dev.matrixops.authority.mas.client.MasUser;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.credentials.Ledger;
import dev.matrixops.plan.credentials.LiveSession;
import dev.matrixops.plan.credentials.Token;
import dev.matrixops.plan.credentials.WantedToken;
import dev.matrixops.synapse.Synapse;
import dev.matrixops.synapse.SynapseException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Passwords and personal sessions in MAS. A tenant can edit its ledger, so that never decides alone
 * which session ends: one must carry the resource's label, or its token must be at hand.
 *
 * @param label what this resource's sessions are called in MAS
 */
record MasCredentials(Synapse synapse, Mas mas, MasAccounts accounts, String label, Clock clock)
    implements CredentialAuthority {
  private static final Duration MOST_SKEW = Duration.ofHours(1);

  @Override
  public String url() {
    return synapse.url();
  }

  @Override
  public void setPassword(UserId id, Sensitive password, boolean logoutDevices) {
    MasUser user = accounts.required(id);
    try {
      mas.users().setPassword(user, password);
    } catch (SynapseException e) {
      if (!e.refused(400) && !e.refused(403)) {
        throw e;
      }
      throw new Refusal(
              Reason.REJECTED,
              "MAS refused the password ("
                  + e.getMessage()
                  + "). "
                  + (e.refused(400)
                      ? "Put a stronger one in the Secret, or use password.generate."
                      : "Set passwords.enabled in MAS's configuration, or remove spec.password."))
          .raise();
    }
    if (logoutDevices) {
      everySession(user).forEach(new Disarming(mas, user, Field.PASSWORD)::disarm);
    }
  }

  @Override
  public Token issue(UserId id, WantedToken wanted, Optional<Sensitive> password, Instant now) {
    String device = wanted.deviceId().orElseThrow();
    MasSessions.Issued issued =
        mas.sessions()
            .issue(accounts.required(id), label, device, wanted.reachesAdminApi(), wanted.ttl());
    return new Token(
        issued.token().reveal(),
        now.toEpochMilli(),
        wanted.ttl().map(life -> now.plus(life).toEpochMilli()).orElse(null),
        device,
        wanted.basis(),
        null,
        new Token.Session(issued.id(), wanted.reachesAdminApi()));
  }

  /**
   * Synapse's verdict on a token can be two minutes old, so MAS is asked. Synapse does turn away
   * one whose device it lacks.
   */
  @Override
  public boolean accepts(UserId id, Token token) {
    return hasSession(id, token) && !isReplaced(id, token);
  }

  /** MAS refuses every token of a locked user, so a refusal counts only on both sides of a look. */
  private boolean isReplaced(UserId id, Token token) {
    return mas.client().refuses(token.secret())
        && accounts.lookUp(id).filter(user -> !user.locked()).isPresent()
        && mas.client().refuses(token.secret());
  }

  private boolean hasSession(UserId id, Token token) {
    return token
        .sessionId()
        .flatMap(mas.sessions()::personal)
        .filter(session -> isOwn(session) && !session.hasExpired(leastExpiry(token)))
        .filter(session -> session.expiry().isPresent() == (token.expiresAt() != null))
        .flatMap(MasSession::device)
        .flatMap(device -> device(id, device))
        .isPresent();
  }

  /** Takes along the resource's sessions on the same device that the ledger has lost. */
  @Override
  public boolean revoke(UserId id, Token token, Ledger ledger) {
    MasUser user = accounts.known(id).orElse(null);
    if (user == null) {
      return token.minted();
    }
    // This comes first, as the resource's sessions may be all that vouches for it.
    boolean ended = token.hasSession() || endMigrated(user, token, false);
    end(user, token, ledger);
    return ended;
  }

  @Override
  public boolean disarm(UserId id, Token token, Ledger ledger) {
    MasUser user = accounts.known(id).orElse(null);
    if (user == null) {
      return false;
    }
    concerned(personal(user), token, ledger)
        .forEach(new Disarming(mas, user, Field.ACCESS_TOKEN)::disarm);
    present(id, token);
    return token.hasSession() || endMigrated(user, token, true);
  }

  @Override
  public void clearMissingDevice(UserId id, String deviceId, Ledger ledger) {
    ledger.tokens().stream()
        .filter(token -> token.isOn(Optional.of(deviceId)))
        .forEach(token -> present(id, token));
    mas.sessions().endOn(accounts.required(id), List.of(deviceId), Field.ACCESS_TOKEN);
  }

  /** Synapse forgets its verdict on a token that it is shown while the device is missing. */
  private void present(UserId id, Token token) {
    try {
      synapse.as(token.secret()).sessions().belongsTo(id, token.device().orElse(""));
    } catch (SynapseException e) {
      // It forgets within two minutes anyway, and the ending must not wait for that.
    }
  }

  /** A lost session may be all that keeps an older device, and then it loses only its token. */
  @Override
  public boolean undoLostRequest(UserId id, Ledger ledger) {
    accounts.known(id).ifPresent(user -> undoLostRequest(user, ledger));
    return true;
  }

  private void undoLostRequest(MasUser user, Ledger ledger) {
    Optional<String> made = Optional.ofNullable(ledger.pending()).map(Ledger.Pending::newDevice);
    List<MasSession> own = personal(user).stream().filter(this::isOwn).toList();
    List<MasSession> recorded =
        own.stream().filter(session -> ledger.hasSession(session.id())).toList();
    for (MasSession session : own) {
      if (recorded.contains(session)) {
        continue;
      }
      if (session.device().equals(made) || sharesDevice(session, recorded)) {
        mas.sessions().end(user, session, Field.ACCESS_TOKEN);
      } else {
        new Disarming(mas, user, Field.ACCESS_TOKEN).disarm(session);
      }
    }
  }

  @Override
  public List<LiveSession> sessions(UserId id) {
    return Stream.concat(
            accounts.known(id).stream()
                .flatMap(
                    user ->
                        everySession(user).stream()
                            .map(
                                session ->
                                    new LiveSession(
                                        session.id(),
                                        session.actor().equals(user.id())
                                            ? session.device()
                                            : Optional.empty()))),
            new SynapseCredentials(synapse).sessions(id).stream())
        .toList();
  }

  /** Synapse would remember a token for two minutes, but not once its device is gone. */
  @Override
  public void endSessions(UserId id, List<LiveSession> sessions, boolean all, Field why) {
    Set<String> ids = sessions.stream().map(LiveSession::id).collect(Collectors.toSet());
    accounts
        .known(id)
        .ifPresent(
            user ->
                everySession(user).stream()
                    .filter(session -> all || ids.contains(session.id()))
                    .forEach(session -> mas.sessions().end(user, session, why)));
    new SynapseCredentials(synapse).endSessions(id, sessions, false, why);
  }

  @Override
  public void removePushers(UserId id) {
    synapse.pushers().removeByAddress(id);
  }

  @Override
  public Optional<Sensitive> permitKeyChange(UserId id, Optional<Sensitive> password) {
    synapse.keys().allowReplacement(id);
    return Optional.empty();
  }

  @Override
  public Optional<Device> device(UserId id, String deviceId) {
    return new SynapseCredentials(synapse).device(id, deviceId);
  }

  @Override
  public void nameDevice(UserId id, String deviceId, String name) {
    synapse.devices().rename(id, deviceId, name);
  }

  /**
   * A move to MAS turns the token of a login into a compatibility session, and drops a minted one.
   * That session is the resource's if the resource has another on the device, or the token works.
   */
  private boolean endMigrated(MasUser user, Token token, boolean keepDevice) {
    if (token.minted()) {
      return true;
    }
    List<MasSession> onDevice =
        mas.sessions().of(user, Kind.PERSONAL, Kind.COMPAT).stream()
            .filter(session -> token.isOn(session.device()))
            .toList();
    boolean held = onDevice.stream().anyMatch(this::isOwn);
    List<MasSession> logins =
        onDevice.stream().filter(session -> session.kind() == Kind.COMPAT).toList();
    if (!logins.isEmpty()
        && !held
        && !synapse
            .as(token.secret())
            .sessions()
            .belongsTo(user.userId(), token.device().orElseThrow())) {
      return false;
    }
    for (MasSession login : logins) {
      if (keepDevice && !held) {
        new Disarming(mas, user, Field.ACCESS_TOKEN).endKeepingDevice(login, label);
      } else {
        mas.sessions().end(user, login, Field.ACCESS_TOKEN);
      }
    }
    return true;
  }

  /**
   * What another resource left disarmed on the device goes first, or the device would outlast this
   * one.
   */
  private void end(MasUser user, Token token, Ledger ledger) {
    List<MasSession> all = personal(user);
    List<MasSession> own = concerned(all, token, ledger).toList();
    Stream<MasSession> inherited =
        all.stream()
            .filter(session -> Disarming.isAnOperators(session) && !isOwn(session))
            .filter(session -> session.hasExpired(clock.instant()) && sharesDevice(session, own));
    Stream.concat(inherited, own.stream())
        .forEach(session -> mas.sessions().end(user, session, Field.ACCESS_TOKEN));
  }

  /** A session that ends before this time was cut short, even if MAS's clock is not ours. */
  private Instant leastExpiry(Token token) {
    Instant now = clock.instant();
    Long end = token.expiresAt();
    return end == null
        ? now
        : now.plusMillis(Math.min((end - now.toEpochMilli()) / 2, MOST_SKEW.toMillis()));
  }

  private Stream<MasSession> concerned(List<MasSession> all, Token token, Ledger ledger) {
    return all.stream()
        .filter(this::isOwn)
        .filter(
            session ->
                token.sessionId().equals(Optional.of(session.id()))
                    || (token.isOn(session.device()) && !ledger.hasSession(session.id())));
  }

  /** The browser's come first, as they could start others. */
  private List<MasSession> everySession(MasUser user) {
    return mas.sessions().ofOrBy(user, Kind.BROWSER, Kind.OAUTH, Kind.COMPAT, Kind.PERSONAL);
  }

  private List<MasSession> personal(MasUser user) {
    return mas.sessions().of(user, Kind.PERSONAL);
  }

  private boolean isOwn(MasSession session) {
    return Disarming.isAnOperators(session) && session.label().equals(label);
  }

  private static boolean sharesDevice(MasSession session, List<MasSession> others) {
    return others.stream().anyMatch(other -> other.device().equals(session.device()));
  }
}
