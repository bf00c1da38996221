package dev.matrixops.credentials;

import static java.util.Objects.requireNonNull;

import dev.matrixops.account.Device;
import dev.matrixops.account.Sensitive;
import dev.matrixops.account.UserId;
import dev.matrixops.api.Contract;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.api.SecretKeyRef;
import dev.matrixops.cluster.Secrets;
import dev.matrixops.credentials.internal.Role;
import dev.matrixops.credentials.internal.Rotation;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.RefusedException;
import dev.matrixops.synapse.Sessions;
import dev.matrixops.synapse.Synapse;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import io.fabric8.kubernetes.api.model.Secret;
import java.time.Clock;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Gives the operator an admin of its own on a new Synapse. The name and password are random and
 * stored first, and the account is entered only with that password, so nobody else's is ever taken
 * over.
 */
public final class Bootstrap {
  public static final String ACCESS_TOKEN = "accessToken";

  private static final String USER_ID = "userId";
  private static final String USERNAME = "username";
  private static final String PASSWORD = "password";
  private static final String DEVICE_ID = "deviceId";
  private static final String RENEW_AT = "renewAt";

  private static final String NEXT_PASSWORD = "nextPassword";

  private final Secrets secrets;
  private final Clock clock;

  public Bootstrap(Secrets secrets) {
    this(secrets, Clock.systemUTC());
  }

  public Bootstrap(Secrets secrets, Clock clock) {
    this.secrets = secrets;
    this.clock = clock;
  }

  /** The token from an earlier run, unless it is about to expire. It may have been revoked. */
  public Optional<Sensitive> storedToken(Name homeserver) {
    return find(homeserver)
        .filter(secret -> !isDue(secret))
        .flatMap(secret -> Secrets.value(secret, ACCESS_TOKEN));
  }

  /** Registers or logs in, and stores the new token. */
  public Sensitive obtainToken(Name homeserver, SecretKeyRef sharedSecret, Synapse synapse) {
    Supplier<Sensitive> shared = () -> secrets.read(homeserver.namespace(), sharedSecret);
    Secret secret = find(homeserver).orElseGet(() -> create(homeserver, shared));
    String username =
        Secrets.value(secret, USERNAME).orElseThrow(() -> Role.conflict(secret)).reveal();
    Sensitive password = Secrets.value(secret, PASSWORD).orElseThrow(() -> Role.conflict(secret));
    // A renewal stays on its device, so that requests under way keep a token that works.
    Optional<String> device = Secrets.value(secret, DEVICE_ID).map(Sensitive::reveal);
    Supplier<Optional<Sessions.Session>> login = () -> logIn(synapse, username, password, device);
    Supplier<Optional<Sessions.Session>> register =
        () -> register(synapse, shared.get(), username, password);
    // Either can be the one that works: a reply may have been lost, or Synapse's database replaced.
    boolean registered = Secrets.value(secret, USER_ID).isPresent();
    Sessions.Session session =
        (registered ? login.get().or(register) : register.get().or(login))
            .orElseThrow(() -> lockedOut(username, secret));
    store(secret, username, password, session, Map.of());
    return session.token();
  }

  /**
   * Ends every token of the account and its password, and stores new ones. It does so once for each
   * request, and finishes a rotation that was cut short even without one.
   */
  public void rotate(Name homeserver, Optional<String> request, Synapse synapse) {
    Secret found = find(homeserver).orElse(null);
    UserId id =
        Optional.ofNullable(found)
            .flatMap(secret -> Secrets.value(secret, USER_ID))
            .flatMap(text -> UserId.parse(text.reveal()))
            .orElse(null);
    if (found == null || id == null) {
      return;
    }
    Optional<Sensitive> begun = Secrets.value(found, NEXT_PASSWORD);
    if (begun.isEmpty() && !Rotation.isOwed(found, request)) {
      return;
    }
    Sensitive next = begun.orElseGet(Sensitive::random);
    Secret secret =
        begun.isPresent()
            ? found
            : secrets.write(found, Rotation.adding(found, NEXT_PASSWORD, next));
    // Whoever has the old token may have changed the password, so that token goes first.
    boolean changed;
    try {
      changed =
          Secrets.value(secret, ACCESS_TOKEN)
              .filter(token -> setPassword(synapse.as(token), id, next))
              .isPresent();
    } catch (SynapseException e) {
      if (!e.refused(403) || !e.failure().message().contains("Password change disabled")) {
        throw e;
      }
      // Without passwords there is no way to a new token, so the old one must go on working.
      secrets.write(secret, Rotation.without(secret, NEXT_PASSWORD));
      return;
    }
    Optional<Sessions.Session> login =
        changed || begun.isPresent()
            ? logIn(synapse, id.localpart(), next, Optional.empty())
            : Optional.empty();
    Sessions.Session session =
        login
            .or(
                () ->
                    Secrets.value(secret, PASSWORD)
                        .flatMap(old -> logIn(synapse, id.localpart(), old, Optional.empty())))
            .orElseThrow(() -> lockedOut(id.localpart(), secret));
    // This ends what the old token has minted up to its last moment.
    synapse.as(session.token()).accounts().setPassword(id, next, true);
    store(secret, id.localpart(), next, session, Rotation.done(request));
  }

  /** Whether this request has been carried out, here or under MAS. */
  public boolean hasRotated(Name homeserver, String request) {
    return find(homeserver)
        .filter(secret -> !Rotation.isOwed(secret, Optional.of(request)))
        .isPresent();
  }

  /** Returns false if the client's token has ended. */
  private static boolean setPassword(Synapse admin, UserId id, Sensitive password) {
    try {
      admin.accounts().setPassword(id, password, true);
      return true;
    } catch (SynapseException e) {
      if (e.has("M_UNKNOWN_TOKEN")) {
        return false;
      }
      throw e;
    }
  }

  private static RefusedException lockedOut(String username, Secret secret) {
    return new Refusal(
            Reason.UNAUTHORIZED,
            "The operator cannot log in as "
                + username
                + " any more. Restore that account, or delete the Secret "
                + Name.of(secret)
                + " to have a new admin registered.")
        .raise();
  }

  private void store(
      Secret secret,
      String username,
      Sensitive password,
      Sessions.Session session,
      Map<String, String> more) {
    Map<String, String> data =
        new HashMap<>(
            Map.of(
                USERNAME,
                username,
                PASSWORD,
                password.reveal(),
                USER_ID,
                session.userId().toString(),
                ACCESS_TOKEN,
                session.token().reveal()));
    if (session.lifetime().isPresent()) {
      data.put(DEVICE_ID, session.deviceId());
      data.put(
          RENEW_AT,
          clock.instant().plus(session.lifetime().get().multipliedBy(2).dividedBy(3)).toString());
    }
    data.putAll(more);
    secrets.write(secret, data);
  }

  private boolean isDue(Secret secret) {
    try {
      return Secrets.value(secret, RENEW_AT)
          .map(time -> Instant.parse(time.reveal()))
          .filter(clock.instant()::isAfter)
          .isPresent();
    } catch (DateTimeParseException e) {
      return true;
    }
  }

  private Optional<Secret> find(Name homeserver) {
    return Role.OPERATOR_ADMIN.findFor(homeserver, secrets);
  }

  /**
   * It has no owner reference: deleting the MatrixHomeserver must not lose the way into an admin
   * account.
   */
  private Secret create(Name homeserver, Supplier<Sensitive> sharedSecret) {
    requireNonNull(sharedSecret.get(), "Nothing is stored before there is a shared secret");
    String username = Contract.OPERATOR + "-" + Sensitive.random().reveal().substring(0, 8);
    return secrets.write(
        Role.OPERATOR_ADMIN.blank(SecretNames.operatorAdmin(homeserver), homeserver),
        Map.of(USERNAME, username, PASSWORD, Sensitive.random().reveal()));
  }

  private static Optional<Sessions.Session> register(
      Synapse synapse, Sensitive sharedSecret, String username, Sensitive password) {
    try {
      return Optional.of(synapse.sessions().registerAdmin(sharedSecret, username, password));
    } catch (SynapseException e) {
      if (e.has("M_USER_IN_USE")) {
        return Optional.empty();
      }
      if (e.failure() instanceof SynapseFailure.Unsupported) {
        throw new Refusal(
                Reason.UNSUPPORTED,
                "This Synapse offers no shared-secret registration, as is the case under Matrix"
                    + " Authentication Service. Use auth.mas, or auth.tokenSecretRef.")
            .raise();
      }
      if (e.failure() instanceof SynapseFailure.Refused) {
        throw new Refusal(
                Reason.UNAUTHORIZED,
                "Synapse refused the registration ("
                    + e.getMessage()
                    + "). Check that auth.registrationSecretRef holds its"
                    + " registration_shared_secret.")
            .raise();
      }
      throw e;
    }
  }

  private static Optional<Sessions.Session> logIn(
      Synapse synapse, String username, Sensitive password, Optional<String> device) {
    Sessions.Session session;
    try {
      session = synapse.sessions().login(username, password, device);
    } catch (SynapseException e) {
      // Under MAS there is no login, and the registration that comes next says what to do.
      if (e.failure() instanceof SynapseFailure.Refused
          || e.failure() instanceof SynapseFailure.Unsupported) {
        return Optional.empty();
      }
      throw e;
    }
    endOtherSessions(synapse.as(session.token()), session);
    return Optional.of(session);
  }

  /** Any other device comes from a registration or login whose answer was lost. */
  private static void endOtherSessions(Synapse admin, Sessions.Session session) {
    try {
      List<String> others =
          admin.devices().of(session.userId()).stream()
              .map(Device::id)
              .filter(id -> !id.equals(session.deviceId()))
              .toList();
      if (!others.isEmpty()) {
        admin.devices().delete(session.userId(), others);
      }
    } catch (SynapseException e) {
      // A demoted account keeps its token, and the handshake then says what is wrong.
      if (!e.refused(403)) {
        throw e;
      }
    }
  }
}
