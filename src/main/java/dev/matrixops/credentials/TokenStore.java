package dev.matrixops.credentials;

import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.MatrixUserStatus;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.cluster.Secrets;
import dev.matrixops.cluster.StatusRecord;
import dev.matrixops.plan.Refusal;
import dev.matrixops.synapse.Synapse;
import io.fabric8.kubernetes.api.model.Secret;
import java.time.Clock;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import okio.ByteString;

/**
 * One MatrixUser's tokens as Kubernetes has them, read afresh for one pass. It can revoke them all.
 */
public final class TokenStore {
  private static final String MARKER = "accessToken";

  private final Secrets secrets;
  private final Ledgers ledgers;
  private final OwnedSecrets owned;
  private final StatusRecord<MatrixUser> record;
  private final Clock clock;
  private final String ledgerName;
  private Optional<Secret> ledgerSecret = Optional.empty();
  private Optional<Ledger> ledger = Optional.empty();
  private Optional<Secret> published = Optional.empty();

  private TokenStore(Secrets secrets, StatusRecord<MatrixUser> record, Clock clock) {
    this.secrets = secrets;
    this.ledgers = new Ledgers(secrets);
    this.owned = new OwnedSecrets(secrets, record.resource());
    this.record = record;
    this.clock = clock;
    this.ledgerName = SecretNames.ledger(Name.of(record.resource())).name();
  }

  /** Reads nothing for a resource that neither wants a token nor has had one. */
  public static TokenStore open(Secrets secrets, StatusRecord<MatrixUser> record, Clock clock) {
    TokenStore store = new TokenStore(secrets, record, clock);
    if (record.resource().spec().accessToken() != null || mayHaveTokens(record)) {
      store.load();
    }
    return store;
  }

  /** Whether the status says that there may be a token to revoke. */
  public static boolean mayHaveTokens(StatusRecord<MatrixUser> record) {
    return record.has(MARKER);
  }

  /** Whether somebody has taken away the field or one of the Secrets, which revokes the tokens. */
  public boolean isWithdrawn() {
    if (ledgerSecret.isEmpty() && ledger.isEmpty()) {
      return false;
    }
    return record.resource().spec().accessToken() == null
        || ledgerSecret.filter(Secret::isMarkedForDeletion).isPresent()
        || (current().isPresent()
            && published.filter(secret -> !secret.isMarkedForDeletion()).isEmpty());
  }

  /**
   * Whether the token is a minted one, which Synapse would let outlive the account's deactivation.
   */
  public boolean isMinted() {
    return current().filter(token -> token.deviceId() == null).isPresent();
  }

  /** Where the tokens came from, unless somebody has edited the ledger to point elsewhere. */
  public Optional<String> issuerUrl() {
    MatrixUserStatus.IssuedToken marker = record.resource().status().accessToken();
    return ledger
        .map(Ledger::homeserverUrl)
        .filter(url -> marker != null && digest(url).equals(marker.issuer()));
  }

  /**
   * Deletes the device that a login made if its answer was lost, which ends that login's token.
   *
   * @param id the resource's account. The ledger is not asked, since a tenant can edit it.
   */
  public void undoLostLogin(UserId id, Synapse admin) {
    Ledger before = ledger.orElse(null);
    Ledger.Pending pending = before == null ? null : before.pending();
    String deviceId = pending == null ? null : pending.newDevice();
    if (before == null || deviceId == null) {
      return;
    }
    if (admin.devices().of(id).stream().anyMatch(device -> device.id().equals(deviceId))) {
      admin.devices().delete(id, List.of(deviceId));
    }
    write(new Ledger(before.userId(), admin.url(), before.secretName(), before.tokens(), null));
  }

  /** Revokes every token, then deletes both Secrets. Returns whether there was a token. */
  public boolean revokeAll(Supplier<Synapse> issuer) {
    boolean any = current().isPresent();
    ledger.ifPresent(all -> Ledgers.revoke(all, all.live(clock.instant()), issuer));
    published.ifPresent(secrets::delete);
    ledgerSecret.ifPresent(ledgers::discard);
    published = Optional.empty();
    ledgerSecret = Optional.empty();
    ledger = Optional.empty();
    record.set(MARKER, null);
    return any;
  }

  Optional<Ledger> ledger() {
    return ledger;
  }

  Optional<Ledger.Token> current() {
    return ledger.flatMap(Ledger::current);
  }

  /**
   * Refuses before any token is requested when it would have nowhere to stay. The next pass would
   * take it for withdrawn, and replace it without end.
   */
  void requireRoom(String secretName) {
    if (secretName.equals(ledgerName)) {
      throw new Refusal(
              Reason.SECRET_CONFLICT,
              "The operator keeps its own record of the tokens in the Secret "
                  + ledgerName
                  + ". Use another name in spec.accessToken.secretName.")
          .raise();
    }
    published
        .filter(secret -> secret.getMetadata().getName().equals(secretName))
        .or(() -> owned.claim(secretName, Role.ACCESS_TOKEN))
        .ifPresent(TokenStore::requireStaying);
    ledgerSecret
        .or(() -> owned.claim(ledgerName, Role.TOKEN_LEDGER))
        .ifPresent(TokenStore::requireStaying);
  }

  /** Stores the ledger, after the finalizer and the status that tell a deletion to look for it. */
  void write(Ledger next) {
    boolean first = !mayHaveTokens(record);
    record.set(MARKER, marker(next, digest(next.homeserverUrl())));
    if (first) {
      record.setFinalizer(true);
      record.checkpoint();
    }
    Secret secret =
        ledgerSecret
            .or(() -> owned.claim(ledgerName, Role.TOKEN_LEDGER))
            .orElseGet(() -> owned.blank(ledgerName, Role.TOKEN_LEDGER));
    ledgerSecret = Optional.of(ledgers.write(secret, next));
    ledger = Optional.of(next);
  }

  /** Shows the current token under this name, and under no earlier one. */
  void publish(String secretName, String homeserverUrl) {
    Ledger before = ledger.orElseThrow();
    Ledger after =
        new Ledger(before.userId(), homeserverUrl, secretName, before.tokens(), before.pending());
    Optional<Secret> former =
        published.filter(secret -> !secret.getMetadata().getName().equals(secretName));
    Secret target =
        published
            .filter(any -> former.isEmpty())
            .or(() -> owned.claim(secretName, Role.ACCESS_TOKEN))
            .orElseGet(() -> owned.blank(secretName, Role.ACCESS_TOKEN));
    published = Optional.of(secrets.write(target, after.published(after.current().orElseThrow())));
    write(after);
    former.ifPresent(secrets::delete);
  }

  private void load() {
    MatrixUserSpec.AccessToken spec = record.resource().spec().accessToken();
    ledgerSecret = owned.findOwn(ledgerName, Role.TOKEN_LEDGER);
    ledger = ledgerSecret.flatMap(Ledgers::read);
    published =
        ledger
            .map(Ledger::secretName)
            .or(() -> Optional.ofNullable(spec).map(MatrixUserSpec.AccessToken::secretName))
            .flatMap(name -> owned.findOwn(name, Role.ACCESS_TOKEN));
    ledger = ledger.or(() -> published.flatMap(secret -> Ledgers.recover(secret, clock.instant())));
    if (ledger.isEmpty() && ledgerSecret.isEmpty()) {
      record.set(MARKER, null);
    } else if (!mayHaveTokens(record)) {
      // Restored without a status. The URL in a Secret is anybody's word, so it is not vouched for.
      record.set(MARKER, new MatrixUserStatus.IssuedToken("", null));
    }
  }

  private static void requireStaying(Secret secret) {
    if (secret.isMarkedForDeletion()) {
      throw new Refusal(
              Reason.SECRET_NOT_FOUND,
              "The Secret "
                  + Name.of(secret)
                  + " is being deleted. A new token is issued once its finalizers let it go.")
          .raise();
    }
  }

  private static MatrixUserStatus.IssuedToken marker(Ledger ledger, String issuer) {
    return new MatrixUserStatus.IssuedToken(
        issuer,
        ledger
            .current()
            .flatMap(Ledger.Token::expiry)
            .map(end -> end.truncatedTo(ChronoUnit.SECONDS).toString())
            .orElse(null));
  }

  private static String digest(String url) {
    return ByteString.encodeUtf8(url).sha256().hex().substring(0, 32);
  }
}
