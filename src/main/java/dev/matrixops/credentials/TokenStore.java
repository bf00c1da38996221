package dev.matrixops.credentials;

import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.authority.SynapseCredentials;
import dev.matrixops.cluster.Secrets;
import dev.matrixops.cluster.StatusRecord;
import dev.matrixops.credentials.internal.TokenSecrets;
import dev.matrixops.credentials.internal.TokenWriter;
import dev.matrixops.plan.credentials.CredentialPlanner;
import dev.matrixops.plan.credentials.Ledger;
import dev.matrixops.plan.credentials.Token;
import dev.matrixops.plan.credentials.TokenGoal;
import dev.matrixops.plan.credentials.TokenGoal.Entitlement;
import dev.matrixops.plan.credentials.TokenPlan;
import dev.matrixops.plan.credentials.TokenStep;
import dev.matrixops.status.StatusField;
import dev.matrixops.synapse.Synapse;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/**
 * One MatrixUser's tokens as Kubernetes has them, read afresh for one pass. It can revoke them all.
 */
public final class TokenStore {
  private final TokenSecrets secrets;
  private final MatrixUser user;
  private final Clock clock;

  private TokenStore(TokenSecrets secrets, MatrixUser user, Clock clock) {
    this.secrets = secrets;
    this.user = user;
    this.clock = clock;
  }

  /** Reads nothing for a resource that neither wants a token nor has had one. */
  public static TokenStore open(Secrets secrets, StatusRecord<MatrixUser> record, Clock clock) {
    return new TokenStore(
        new TokenSecrets(secrets, record, clock.instant()), record.resource(), clock);
  }

  /** Whether the status says that there may be a token to revoke. */
  public static boolean mayHaveTokens(StatusRecord<MatrixUser> record) {
    return record.get(StatusField.ACCESS_TOKEN).isPresent();
  }

  /**
   * Whether somebody has taken away the field or a Secret in a way that revokes the tokens. The
   * loss of the ledger alone does not end a device.
   */
  public boolean isWithdrawn() {
    return plan(user.spec().accessToken() == null ? Entitlement.GIVEN_UP : Entitlement.KEPT)
        .has(TokenStep.DeleteSecrets.class);
  }

  /**
   * Whether the token is a minted one, which Synapse would let outlive the account's deactivation.
   */
  public boolean isMinted() {
    return secrets.ledger().flatMap(Ledger::current).filter(Token::minted).isPresent();
  }

  /** Where the tokens came from, unless somebody has edited the ledger to point elsewhere. */
  public Optional<String> issuerUrl() {
    return secrets.issuerUrl();
  }

  /** Deletes the device that a login made if its answer was lost, which ends that login's token. */
  public void undoLostLogin(UserId id, Synapse admin) {
    writer(id, () -> admin)
        .run(
            plan(Entitlement.KEPT)
                .steps()
                .filter(TokenStep.UndoLostRequest.class::isInstance)
                .toList(),
            Optional.empty());
  }

  /** Revokes every token, then deletes both Secrets. Returns whether there was a token. */
  public boolean revokeAll(Supplier<Synapse> issuer) {
    boolean any = secrets.ledger().flatMap(Ledger::current).isPresent();
    writer(UserId.of(secrets.ledger().map(Ledger::userId).orElse(""), ""), issuer)
        .run(plan(Entitlement.GIVEN_UP).withoutAdmin(), Optional.empty());
    return any;
  }

  TokenSecrets secrets() {
    return secrets;
  }

  private TokenPlan plan(Entitlement entitlement) {
    return CredentialPlanner.plan(
        new TokenGoal(entitlement, Optional.empty(), Set.of()),
        secrets.observe(List.of(), clock.instant()));
  }

  private TokenWriter writer(UserId id, Supplier<Synapse> synapse) {
    return new TokenWriter(secrets, id, () -> new SynapseCredentials(synapse.get()), clock);
  }
}
