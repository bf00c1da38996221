package dev.matrixops.credentials;

import dev.matrixops.account.Account;
import dev.matrixops.account.Sensitive;
import dev.matrixops.authority.SynapseCredentials;
import dev.matrixops.credentials.internal.TokenWriter;
import dev.matrixops.plan.DesiredToken;
import dev.matrixops.plan.credentials.TokenPlan;
import dev.matrixops.plan.credentials.TokenStep;
import dev.matrixops.plan.credentials.WantedToken;
import dev.matrixops.synapse.Synapse;
import java.time.Clock;
import java.time.Instant;
import java.util.Optional;

/** Keeps one working token in a MatrixUser's Secret. */
public final class TokenIssuer {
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
    TokenWriter writer =
        new TokenWriter(
            store.secrets(), account.id(), () -> new SynapseCredentials(synapse), clock);
    WantedToken wanted =
        WantedToken.of(desired, account, synapse.handshake().admin().toString(), false);
    TokenPlan plan = writer.planProvision(wanted, account, password.isPresent());
    writer.run(plan.steps().toList(), password);
    return plan.has(TokenStep.Publish.class)
        ? Optional.of(new Result(writer.changed(), writer.lostOne(), writer.renewal()))
        : Optional.empty();
  }
}
