package dev.matrixops.credentials.internal;

import static dev.matrixops.status.StatusField.ACCESS_TOKEN;

import dev.matrixops.account.Account;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.MatrixUserStatus;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.cluster.Secrets;
import dev.matrixops.cluster.StatusRecord;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.RefusedException;
import dev.matrixops.plan.credentials.Ledger;
import dev.matrixops.plan.credentials.Token;
import dev.matrixops.plan.credentials.TokenObservation;
import dev.matrixops.plan.credentials.TokenObservation.Fact;
import io.fabric8.kubernetes.api.model.Secret;
import java.time.Instant;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import okio.ByteString;

/** One MatrixUser's ledger and token Secret, read afresh for one pass. It decides nothing. */
public final class TokenSecrets {
  private final Secrets secrets;
  private final OwnedSecrets owned;
  private final StatusRecord<MatrixUser> record;
  private final String ledgerName;
  private Optional<Secret> ledgerSecret = Optional.empty();
  private Optional<Ledger> ledger = Optional.empty();
  private Optional<Secret> published = Optional.empty();
  private boolean secretDeleted;
  private boolean restored;

  /** Reads nothing for a resource that neither wants a token nor has had one. */
  public TokenSecrets(Secrets secrets, StatusRecord<MatrixUser> record, Instant now) {
    this.secrets = secrets;
    this.owned = new OwnedSecrets(secrets, record.resource());
    this.record = record;
    this.ledgerName = Role.TOKEN_LEDGER.nameFor(Name.of(record.resource())).name();
    if (record.resource().spec().accessToken() != null || record.get(ACCESS_TOKEN).isPresent()) {
      load(now);
    }
  }

  public Optional<Ledger> ledger() {
    return ledger;
  }

  public TokenObservation observe(List<Account> accounts, Instant now) {
    Set<Fact> facts = EnumSet.noneOf(Fact.class);
    if (secretDeleted) {
      facts.add(Fact.SECRET_DELETED);
    }
    if (isLedgerGoing()) {
      facts.add(Fact.LEDGER_DELETED);
    }
    return new TokenObservation(ledger, facts, accounts, Map.of(), now);
  }

  public boolean isLedgerGoing() {
    return ledgerSecret.filter(Secret::isMarkedForDeletion).isPresent();
  }

  /** Whether the ledger was written for an earlier resource of this name. */
  public boolean isRestored() {
    return restored;
  }

  /** Where the tokens came from, unless somebody has edited the ledger to point elsewhere. */
  public Optional<String> issuerUrl() {
    Optional<String> vouched = record.get(ACCESS_TOKEN).map(MatrixUserStatus.IssuedToken::issuer);
    return ledger
        .map(Ledger::homeserverUrl)
        .filter(url -> vouched.equals(Optional.of(digest(url))));
  }

  /** Refuses before any token is requested when it would have nowhere to stay. */
  void requireRoom(String secretName) {
    if (secretName.equals(ledgerName)) {
      throw new Refusal(
              Reason.SECRET_CONFLICT,
              "The operator keeps its own record of the tokens in the Secret "
                  + ledgerName
                  + ". Use another name in spec.accessToken.secretName.")
          .raise();
    }
    target(secretName).ifPresent(TokenSecrets::requireStaying);
    ledgerSecret
        .or(() -> owned.claim(ledgerName, Role.TOKEN_LEDGER))
        .ifPresent(TokenSecrets::requireStaying);
  }

  /** Stores a ledger whose URL is as it was found, and therefore no more trusted than before. */
  void rewrite(Ledger next) {
    write(next, record.get(ACCESS_TOKEN).map(MatrixUserStatus.IssuedToken::issuer).orElse(""));
  }

  /** Stores a ledger whose URL is the homeserver's. */
  void write(Ledger next) {
    write(next, digest(next.homeserverUrl()));
  }

  /** The finalizer and the status go first: they tell a deletion to look for the ledger. */
  private void write(Ledger next, String vouched) {
    boolean first = record.get(ACCESS_TOKEN).isEmpty();
    record.set(ACCESS_TOKEN, marker(next, vouched));
    if (first) {
      record.setFinalizer(true);
      record.checkpoint();
    }
    Secret secret =
        ledgerSecret
            .or(() -> owned.claim(ledgerName, Role.TOKEN_LEDGER))
            .orElseGet(() -> owned.blank(ledgerName));
    Ledger stored =
        published.isEmpty() && !secretDeleted && next.current().isPresent()
            ? next.awaitingSecret()
            : next;
    ledgerSecret = Optional.of(owned.write(secret, Role.TOKEN_LEDGER, Ledgers.data(stored)));
    ledger = Optional.of(stored);
  }

  /** Shows the current token under this name, and under no earlier one. */
  void publish(String secretName, String issuerUrl, Optional<String> clientUrl) {
    Ledger before = ledger.orElseThrow();
    Ledger after = before.shownIn(secretName, issuerUrl);
    Optional<Secret> former =
        published.filter(secret -> !secret.getMetadata().getName().equals(secretName));
    Secret target = target(secretName).orElseGet(() -> owned.blank(secretName));
    try {
      published =
          Optional.of(owned.write(target, Role.ACCESS_TOKEN, Ledgers.published(after, clientUrl)));
    } catch (RefusedException immutable) {
      // The status asks for the Secret to be deleted, so that deletion will not ask for more.
      rewrite(before.awaitingSecret());
      throw immutable;
    }
    write(after);
    former.ifPresent(secrets::delete);
  }

  void unpublish() {
    published.ifPresent(secrets::delete);
    published = Optional.empty();
    secretDeleted = false;
    rewrite(ledger.orElseThrow().awaitingSecret());
  }

  void rewriteLedger() {
    Ledgers.discard(secrets, ledgerSecret.orElseThrow());
    ledgerSecret = Optional.empty();
    owned.find(ledgerName).ifPresent(TokenSecrets::requireStaying);
    rewrite(ledger.orElseThrow());
  }

  void delete() {
    published.ifPresent(secrets::delete);
    ledgerSecret.ifPresent(secret -> Ledgers.discard(secrets, secret));
    published = Optional.empty();
    ledgerSecret = Optional.empty();
    ledger = Optional.empty();
    secretDeleted = false;
    record.set(ACCESS_TOKEN, null);
  }

  private Optional<Secret> target(String secretName) {
    return published
        .filter(secret -> secret.getMetadata().getName().equals(secretName))
        .or(() -> owned.claim(secretName, Role.ACCESS_TOKEN));
  }

  private void load(Instant now) {
    ledgerSecret = owned.find(ledgerName).filter(secret -> owned.isOwn(secret, Role.TOKEN_LEDGER));
    restored = ledgerSecret.filter(secret -> !owned.isAttached(secret)).isPresent();
    ledger = ledgerSecret.flatMap(Ledgers::read);
    Optional<Secret> found =
        ledger
            .map(Ledger::secretName)
            .or(
                () ->
                    Optional.ofNullable(record.resource().spec().accessToken())
                        .map(MatrixUserSpec.AccessToken::secretName))
            .flatMap(owned::find);
    published = found.filter(secret -> owned.isOwn(secret, Role.ACCESS_TOKEN) || showsOurs(secret));
    secretDeleted =
        published.filter(Secret::isMarkedForDeletion).isPresent()
            || (found.isEmpty()
                && !restored
                && ledger
                    .filter(all -> all.current().isPresent() && all.unpublished() == null)
                    .isPresent());
    ledger =
        ledger
            .map(
                all ->
                    published.filter(secret -> shows(secret, all.current())).isPresent()
                        ? all.shown()
                        : all)
            .or(() -> published.flatMap(secret -> Ledgers.recover(secret, now)))
            // One that is mangled lists nothing, and still has to go some day.
            .or(() -> ledgerSecret.map(any -> Ledger.empty("", "", "")));
    if (ledger.isEmpty()) {
      record.set(ACCESS_TOKEN, null);
    } else if (record.get(ACCESS_TOKEN).isEmpty()) {
      // Restored without a status. The URL in a Secret is anybody's word, so it is not vouched for.
      record.set(ACCESS_TOKEN, new MatrixUserStatus.IssuedToken("", null));
    }
  }

  /** The last sign, for a Secret that has lost all of its metadata. */
  private boolean showsOurs(Secret secret) {
    return secret.getMetadata().getOwnerReferences().isEmpty()
        && ledger.stream()
            .flatMap(all -> all.tokens().stream())
            .anyMatch(token -> shows(secret, Optional.of(token)));
  }

  private static boolean shows(Secret secret, Optional<Token> token) {
    return token
        .map(known -> ByteString.encodeUtf8(known.value()).base64())
        .filter(encoded -> encoded.equals(secret.getData().get(Role.ACCESS_TOKEN.key())))
        .isPresent();
  }

  private static void requireStaying(Secret secret) {
    if (secret.isMarkedForDeletion()) {
      throw new Refusal(
              Reason.SECRET_NOT_FOUND,
              "The Secret "
                  + Name.of(secret)
                  + " is being deleted. It is written anew once its finalizers let it go.")
          .raise();
    }
  }

  private static MatrixUserStatus.IssuedToken marker(Ledger ledger, String vouched) {
    Optional<Token> token = ledger.current();
    return new MatrixUserStatus.IssuedToken(
        vouched,
        token.flatMap(Token::expiryText).orElse(null),
        // Release 0.1.0 recorded no device, and an upgrade rewrites no status.
        token
            .filter(known -> known.basis() != null || known.expiresAt() != null)
            .flatMap(Token::device)
            .orElse(null),
        token.filter(Token::mintedUnderBan).map(any -> true).orElse(null),
        token.flatMap(Token::sessionId).orElse(null),
        token.filter(Token::actsAsAdmin).map(any -> true).orElse(null));
  }

  private static String digest(String url) {
    return ByteString.encodeUtf8(url).sha256().hex().substring(0, 32);
  }
}
