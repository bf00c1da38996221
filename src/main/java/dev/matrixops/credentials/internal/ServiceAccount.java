package dev.matrixops.credentials.internal;

import dev.matrixops.account.Field;
import dev.matrixops.account.Sensitive;
import dev.matrixops.account.UserId;
import dev.matrixops.api.Contract;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.authority.mas.MasHandshake;
import dev.matrixops.authority.mas.client.Mas;
import dev.matrixops.authority.mas.client.MasSession;
import dev.matrixops.authority.mas.client.MasSessions;
import dev.matrixops.authority.mas.client.MasUser;
import dev.matrixops.cluster.Secrets;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.RefusedException;
import dev.matrixops.synapse.SynapseException;
import io.fabric8.kubernetes.api.model.Secret;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The operator's own account in MAS, and its session for Synapse's admin API. The name is random
 * and stored first, so nobody else's account is ever taken over.
 *
 * @param lastAdmin the account that the operator last worked with on this homeserver
 * @param rotation a request to end all of its sessions and its password
 */
public record ServiceAccount(
    Secrets secrets,
    Name homeserver,
    Optional<String> lastAdmin,
    Optional<String> rotation,
    Mas mas,
    Clock clock)
    implements MasHandshake.AdminToken {
  private static final String USERNAME = "username";
  private static final String SESSION_ID = "sessionId";
  private static final String DEVICE = "OPERATOR";
  private static final Duration LIFETIME = Duration.ofDays(6);
  private static final Duration RESERVE = LIFETIME.dividedBy(3);

  @Override
  public Optional<Sensitive> stored() {
    return find()
        .filter(secret -> !Rotation.isOwed(secret, rotation))
        .filter(
            secret ->
                text(secret, SESSION_ID)
                    .flatMap(mas.sessions()::personal)
                    .filter(session -> !session.hasExpired(clock.instant().plus(RESERVE)))
                    .isPresent())
        .flatMap(secret -> Secrets.value(secret, Role.OPERATOR_ADMIN.key()));
  }

  /** The session before stays, for requests that are under way. */
  @Override
  public Sensitive obtain(String serverName) {
    requireMigration(serverName);
    Secret secret = find().orElseGet(this::create);
    UserId id =
        new UserId(text(secret, USERNAME).orElseThrow(() -> Role.conflict(secret)), serverName);
    MasUser user = mas.users().find(id).orElseGet(() -> register(id, secret));
    if (user.locked() || user.deactivated()) {
      throw new Refusal(
              Reason.UNAUTHORIZED,
              "The operator's account "
                  + id
                  + " is "
                  + (user.deactivated() ? "deactivated" : "locked")
                  + " in MAS. Restore it, or delete the Secret "
                  + Name.of(secret)
                  + " to have a new one made.")
          .raise();
    }
    String label = Contract.OPERATOR + " " + homeserver;
    // A compatibility session is what a move to MAS has made of the token that is replaced here.
    List<MasSession> surplus =
        mas.sessions().of(user, MasSession.Kind.PERSONAL, MasSession.Kind.COMPAT).stream()
            .filter(
                session ->
                    session.kind() == MasSession.Kind.COMPAT || session.label().equals(label))
            .filter(session -> !text(secret, SESSION_ID).equals(Optional.of(session.id())))
            .toList();
    String device = DEVICE;
    if (Rotation.isOwed(secret, rotation) && text(secret, OwnedSecrets.USER_ID).isPresent()) {
      endEverything(user);
      surplus = List.of();
      // Synapse goes on accepting an ended token for two minutes, unless its device is gone.
      device += "-" + Sensitive.random().reveal().substring(0, 8);
    }
    MasSessions.Issued issued =
        mas.sessions().issue(user, label, device, true, Optional.of(LIFETIME));
    // The password of an account from before MAS stays, for a way back.
    Map<String, String> data =
        new HashMap<>(
            Map.of(
                USERNAME,
                id.localpart(),
                OwnedSecrets.USER_ID,
                id.toString(),
                SESSION_ID,
                issued.id(),
                Role.OPERATOR_ADMIN.key(),
                issued.token().reveal()));
    text(secret, Role.PASSWORD.key())
        .ifPresent(password -> data.put(Role.PASSWORD.key(), password));
    surplus.forEach(session -> mas.sessions().end(user, session, Field.ACCESS_TOKEN));
    data.putAll(Rotation.done(rotation));
    secrets.write(secret, data);
    return issued.token();
  }

  /** MAS says 403 where it has no passwords. */
  private void endEverything(MasUser user) {
    try {
      mas.users().setPassword(user, Sensitive.random());
    } catch (SynapseException e) {
      if (!e.refused(403)) {
        throw e;
      }
    }
    mas.sessions()
        .ofOrBy(
            user,
            MasSession.Kind.BROWSER,
            MasSession.Kind.OAUTH,
            MasSession.Kind.COMPAT,
            MasSession.Kind.PERSONAL)
        .forEach(session -> mas.sessions().end(user, session, Field.ACCESS_TOKEN));
  }

  /** A server that had an admin of its own has accounts, so its MAS cannot be without users. */
  private void requireMigration(String serverName) {
    Optional<UserId> foreign =
        lastAdmin
            .flatMap(UserId::parse)
            .filter(admin -> admin.serverName().equals(serverName))
            .filter(admin -> !admin.localpart().startsWith(Contract.OPERATOR + "-"));
    if (foreign.isPresent() && mas.users().count() == 0) {
      throw lost(foreign.get(), "add a first user to MAS");
    }
  }

  /**
   * MAS never deletes a user, so one that was made before is missing only from a wrong database.
   */
  private MasUser register(UserId id, Secret secret) {
    if (text(secret, OwnedSecrets.USER_ID).equals(Optional.of(id.toString()))) {
      throw lost(id, "delete the Secret " + Name.of(secret));
    }
    return mas.users().register(id);
  }

  private static RefusedException lost(UserId admin, String wayOn) {
    return new Refusal(
            Reason.UNAUTHORIZED,
            "MAS does not know the operator's account "
                + admin
                + ", so its database is empty or the wrong one, and nothing is written. Restore the"
                + " database, or finish the migration. To go on with this one, where each account"
                + " that is adopted loses the keys of its devices, "
                + wayOn
                + ".")
        .raise();
  }

  private Optional<Secret> find() {
    return Role.OPERATOR_ADMIN.findFor(homeserver, secrets);
  }

  private Secret create() {
    return secrets.write(
        Role.OPERATOR_ADMIN.blank(Role.OPERATOR_ADMIN.nameFor(homeserver), homeserver),
        Map.of(USERNAME, Contract.OPERATOR + "-" + Sensitive.random().reveal().substring(0, 8)));
  }

  private static Optional<String> text(Secret secret, String key) {
    return Secrets.value(secret, key).map(Sensitive::reveal);
  }
}
