package dev.matrixops.authority;

import dev.matrixops.account.Attribute;
import dev.matrixops.account.Device;
import dev.matrixops.account.Field;
import dev.matrixops.account.Sensitive;
import dev.matrixops.account.UserId;
import dev.matrixops.api.Reason;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.RefusedException;
import dev.matrixops.plan.credentials.Ledger;
import dev.matrixops.plan.credentials.LiveSession;
import dev.matrixops.plan.credentials.Token;
import dev.matrixops.plan.credentials.WantedToken;
import dev.matrixops.synapse.Pushers;
import dev.matrixops.synapse.Sessions;
import dev.matrixops.synapse.Synapse;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Passwords and tokens on a Synapse that does its own authentication. */
public record SynapseCredentials(Synapse synapse) implements CredentialAuthority {
  /** Long enough for a Synapse whose clock is ahead. */
  private static final Duration BORROWED_FOR = Duration.ofMinutes(10);

  @Override
  public String url() {
    return synapse.url();
  }

  @Override
  public void setPassword(UserId id, Sensitive password, boolean logoutDevices) {
    try {
      synapse.accounts().setPassword(id, password, logoutDevices);
    } catch (SynapseException e) {
      throw e.refused(403)
          ? rejected(
              "the password",
              e,
              ", as it does when passwords are disabled. Enable password_config on the homeserver,"
                  + " or remove spec.password.")
          : e;
    }
  }

  @Override
  public Token issue(UserId id, WantedToken wanted, Optional<Sensitive> password, Instant now) {
    return wanted.needsLogin()
        ? logIn(id, wanted, password.orElseThrow(), now)
        : mint(id, wanted, now);
  }

  @Override
  public boolean accepts(UserId id, Token token) {
    return synapse.as(token.secret()).sessions().isAlive();
  }

  @Override
  public boolean revoke(UserId id, Token token, Ledger ledger) {
    if (token.hasSession()) {
      // Only MAS's admin API ends a personal session.
      return false;
    }
    try {
      synapse.as(token.secret()).sessions().logout(id);
      return true;
    } catch (SynapseException e) {
      // Synapse has no logout once it delegates to MAS. A device's token that it refuses then may
      // only be locked.
      if (e.failure() instanceof SynapseFailure.Unsupported) {
        return token.minted() && !accepts(id, token);
      }
      throw e;
    }
  }

  @Override
  public boolean disarm(UserId id, Token token, Ledger ledger) {
    return revoke(id, token, ledger);
  }

  /** A token that nobody received was never used, so a device that has been seen is somebody's. */
  @Override
  public boolean undoLostRequest(UserId id, Ledger ledger) {
    Optional<String> made = Optional.ofNullable(ledger.pending()).map(Ledger.Pending::newDevice);
    made.flatMap(deviceId -> device(id, deviceId))
        .filter(device -> device.lastSeen().isEmpty())
        .ifPresent(device -> synapse.devices().delete(id, List.of(device.id())));
    return made.isPresent();
  }

  @Override
  public List<LiveSession> sessions(UserId id) {
    return synapse.devices().of(id).stream()
        .map(device -> LiveSession.ofDevice(device.id()))
        .toList();
  }

  /** What the account has minted as an admin has no device, and ends only with a full logout. */
  @Override
  public void endSessions(UserId id, List<LiveSession> sessions, boolean all, Field why) {
    List<String> devices =
        sessions.stream()
            .filter(LiveSession::isDevice)
            .flatMap(session -> session.device().stream())
            .toList();
    if (!devices.isEmpty()) {
      synapse.devices().delete(id, devices);
    }
    if (all) {
      asUser(id, user -> user.sessions().logoutEverywhere(id, why));
    }
  }

  /**
   * Only the account can remove a pusher that belongs to neither a device nor an address, and only
   * while it is not locked. Whoever logs in during that moment is logged out again.
   */
  @Override
  public void removePushers(UserId id) {
    synapse.pushers().removeByAddress(id);
    List<Pushers.Key> rest = synapse.pushers().of(id);
    if (rest.isEmpty()) {
      return;
    }
    asUser(
        id,
        user -> {
          try {
            synapse.accounts().set(id, new Attribute.Flag(Field.LOCKED, false));
            rest.forEach(pusher -> user.pushers().remove(id, pusher));
          } finally {
            synapse.accounts().set(id, new Attribute.Flag(Field.LOCKED, true));
            endSessions(id, sessions(id), false, Field.OFFBOARDED);
          }
        });
  }

  @Override
  public Optional<Sensitive> permitKeyChange(UserId id, Optional<Sensitive> password) {
    return password;
  }

  @Override
  public Optional<Device> device(UserId id, String deviceId) {
    return synapse.devices().of(id).stream()
        .filter(device -> device.id().equals(deviceId))
        .findFirst();
  }

  @Override
  public void nameDevice(UserId id, String deviceId, String name) {
    synapse.devices().rename(id, deviceId, name);
  }

  /** Nobody but this method holds the token, and it expires by itself if its logout fails. */
  private void asUser(UserId id, Consumer<Synapse> work) {
    Synapse user = synapse.as(synapse.sessions().loginAs(id, Instant.now().plus(BORROWED_FOR)));
    try {
      work.accept(user);
    } finally {
      user.sessions().logout(id);
    }
  }

  private Token mint(UserId id, WantedToken wanted, Instant now) {
    Instant expiry = now.plus(wanted.ttl().orElseThrow());
    Sensitive token = synapse.sessions().loginAs(id, expiry);
    return new Token(
        token.reveal(), now.toEpochMilli(), expiry.toEpochMilli(), null, wanted.basis(), null);
  }

  private Token logIn(UserId id, WantedToken wanted, Sensitive password, Instant now) {
    try {
      Sessions.Session session =
          synapse.anonymous().sessions().login(id.toString(), password, wanted.deviceId());
      return new Token(
          session.token().reveal(),
          now.toEpochMilli(),
          session.lifetime().map(life -> now.plus(life).toEpochMilli()).orElse(null),
          wanted.deviceId().orElseThrow(),
          wanted.basis(),
          null);
    } catch (SynapseException e) {
      throw e.refused(403)
          ? rejected(
              "the login of " + id,
              e,
              ". If somebody changed the password there, change it in the Secret too, so that it is"
                  + " sent again.")
          : e;
    }
  }

  private static RefusedException rejected(String what, SynapseException error, String advice) {
    return new Refusal(
            Reason.REJECTED, "Synapse refused " + what + " (" + error.getMessage() + ")" + advice)
        .raise();
  }
}
