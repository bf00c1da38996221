package dev.matrixops.credentials;

import static java.util.Objects.requireNonNull;

import dev.matrixops.account.Account;
import dev.matrixops.account.Device;
import dev.matrixops.account.Field;
import dev.matrixops.account.Sensitive;
import dev.matrixops.api.Reason;
import dev.matrixops.plan.DesiredToken;
import dev.matrixops.plan.Refusal;
import dev.matrixops.synapse.Synapse;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Keeps one working token in a MatrixUser's Secret. */
public final class TokenIssuer {
  /** Bounds the ledger when somebody keeps changing the ttl. */
  private static final int MOST_REPLACED = 8;

  private final TokenStore store;
  private final Synapse synapse;
  private final Account account;
  private final Clock clock;

  public TokenIssuer(TokenStore store, Synapse synapse, Account account, Clock clock) {
    this.store = store;
    this.synapse = synapse;
    this.account = account;
    this.clock = clock;
  }

  /**
   * What was done.
   *
   * @param lostOne whether an earlier request may have minted a token that never reached us
   * @param renewal when to come back
   */
  public record Result(boolean changed, boolean lostOne, Optional<Instant> renewal) {}

  /**
   * Returns empty when a login is needed and the account is locked, or its password is not in
   * place.
   */
  public Optional<Result> ensure(DesiredToken desired, Optional<Sensitive> password) {
    store.requireRoom(desired.secretName());
    if (store.current().filter(token -> !token.serves(desired)).isPresent()) {
      store.revokeAll(() -> synapse);
    }
    Ledger ledger =
        store
            .ledger()
            .orElseGet(
                () ->
                    new Ledger(
                        account.id().toString(),
                        synapse.url(),
                        desired.secretName(),
                        List.of(),
                        null));
    boolean usable =
        ledger
            .current()
            .filter(
                token ->
                    !token.needsReplacing(desired, clock.instant())
                        && synapse.as(token.secret()).sessions().isAlive())
            .isPresent();
    if (!usable && desired instanceof DesiredToken.Expiring expiring) {
      mint(ledger, expiring.ttl());
    } else if (!usable && desired instanceof DesiredToken.OnDevice device) {
      if (account.is(Field.LOCKED) || password.isEmpty()) {
        return Optional.empty();
      }
      logIn(ledger, device.deviceId(), password.get());
    }
    store.publish(desired.secretName(), synapse.url());
    boolean renamed = desired instanceof DesiredToken.OnDevice device && nameDevice(device);
    boolean lostOne =
        !usable && ledger.pending() != null && desired instanceof DesiredToken.Expiring;
    return Optional.of(
        new Result(!usable || renamed, lostOne, store.current().flatMap(Ledger.Token::renewal)));
  }

  private void mint(Ledger ledger, Duration ttl) {
    Instant now = clock.instant().truncatedTo(ChronoUnit.MILLIS);
    List<Ledger.Token> live = ledger.live(now);
    int surplus = Math.max(0, live.size() - MOST_REPLACED);
    Ledgers.revoke(ledger, live.subList(0, surplus), () -> synapse);
    Instant expiry = now.plus(ttl);
    List<Ledger.Token> replaced = live.subList(surplus, live.size());
    request(
        ledger.with(replaced, new Ledger.Pending(null)),
        () ->
            new Ledger.Token(
                synapse.sessions().loginAs(account.id(), expiry).reveal(),
                now.toEpochMilli(),
                expiry.toEpochMilli(),
                null));
    Ledger.Token minted = store.current().orElseThrow();
    // Publishing it would wake the next pass, which would find it dead and mint again.
    if (!synapse.as(minted.secret()).sessions().isAlive()) {
      Ledgers.revoke(ledger, List.of(minted), () -> synapse);
      store.write(ledger.with(replaced, null));
      throw new Refusal(
              Reason.REJECTED,
              "Synapse does not accept the token that it has just minted for "
                  + account.id()
                  + ". Check that its clock agrees with the operator's, or use a longer ttl.")
          .raise();
    }
  }

  private void logIn(Ledger ledger, String deviceId, Sensitive password) {
    boolean exists = device(deviceId).isPresent();
    try {
      request(
          ledger.with(ledger.tokens(), new Ledger.Pending(exists ? null : deviceId)),
          () ->
              new Ledger.Token(
                  synapse
                      .anonymous()
                      .sessions()
                      .login(account.id().toString(), password, Optional.of(deviceId))
                      .token()
                      .reveal(),
                  clock.millis(),
                  null,
                  deviceId));
    } catch (SynapseException e) {
      if (e.refused(403)) {
        throw new Refusal(
                Reason.REJECTED,
                "Synapse refused the login of "
                    + account.id()
                    + " ("
                    + e.getMessage()
                    + "). If somebody changed the password there, change it in the Secret too, so"
                    + " that it is sent again.")
            .raise();
      }
      throw e;
    }
  }

  /**
   * Writes the intent, asks, and writes the answer. A token that cannot be stored is ended at once.
   */
  private void request(Ledger intent, Supplier<Ledger.Token> ask) {
    Ledger.Pending unanswered = store.ledger().map(Ledger::pending).orElse(null);
    store.write(intent);
    Ledger.Token token;
    try {
      token = ask.get();
    } catch (SynapseException e) {
      if (isTurnedAway(e.failure())) {
        store.write(intent.with(intent.tokens(), unanswered));
      }
      throw e;
    }
    // A device's earlier token is dead, or we would not have logged in.
    Stream<Ledger.Token> replaced =
        intent.tokens().stream().filter(earlier -> earlier.deviceId() == null);
    try {
      store.write(intent.with(Stream.concat(replaced, Stream.of(token)).toList(), null));
    } catch (KubernetesClientException e) {
      // Logging out deletes the device, which must not befall one that had keys before.
      if (token.deviceId() == null || requireNonNull(intent.pending()).newDevice() != null) {
        Ledgers.revoke(intent, List.of(token), () -> synapse);
      }
      throw e;
    }
  }

  /** Whether it is certain that no token was made. */
  private static boolean isTurnedAway(SynapseFailure failure) {
    return failure instanceof SynapseFailure.Refused
        || failure instanceof SynapseFailure.RateLimited
        || failure instanceof SynapseFailure.Unauthorized
        || failure instanceof SynapseFailure.Unsupported;
  }

  private boolean nameDevice(DesiredToken.OnDevice desired) {
    Optional<String> name =
        desired
            .deviceName()
            .filter(
                wanted ->
                    device(desired.deviceId())
                        .filter(device -> !device.name().equals(wanted))
                        .isPresent());
    name.ifPresent(wanted -> synapse.devices().rename(account.id(), desired.deviceId(), wanted));
    return name.isPresent();
  }

  private Optional<Device> device(String id) {
    return synapse.devices().of(account.id()).stream()
        .filter(device -> device.id().equals(id))
        .findFirst();
  }
}
