package dev.matrixops.controller;

import static java.util.Objects.requireNonNullElse;

import dev.matrixops.account.Account;
import dev.matrixops.account.Field;
import dev.matrixops.account.Sensitive;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.cluster.Secrets;
import dev.matrixops.credentials.Passwords;
import dev.matrixops.credentials.TokenIssuer;
import dev.matrixops.credentials.TokenStore;
import dev.matrixops.plan.Comparison;
import dev.matrixops.plan.DesiredAccount;
import dev.matrixops.plan.Refusal;
import dev.matrixops.synapse.Synapse;
import java.time.Clock;
import java.util.List;
import java.util.Optional;

/** The password and token side of one pass over a MatrixUser. */
final class UserCredentials {
  private final Factory factory;
  private final Pass<MatrixUser> pass;
  private final TokenStore tokens;
  private Optional<Sensitive> password = Optional.empty();
  private String remark = "";

  /** What all passes share. */
  record Factory(Secrets secrets, Passwords passwords, Connections connections, Clock clock) {
    UserCredentials open(Pass<MatrixUser> pass) {
      return new UserCredentials(this, pass);
    }
  }

  private UserCredentials(Factory factory, Pass<MatrixUser> pass) {
    this.factory = factory;
    this.pass = pass;
    this.tokens = TokenStore.open(factory.secrets(), pass.record, factory.clock());
  }

  /** Returns false when the spec's password should be in place and is not. */
  boolean ensurePassword(DesiredAccount desired, Account account, Verdict.Granted access) {
    if (desired.password().isEmpty() || account.is(Field.DEACTIVATED)) {
      Passwords.forget(pass.record);
      return true;
    }
    return Comparison.endsDeactivated(desired, account)
        || pass.attempt(
            () -> {
              Synapse synapse = pass.audited(access.synapse(), false);
              Passwords.Applied applied =
                  StepWriter.explained(
                      List.of(Field.PASSWORD),
                      account.id(),
                      () ->
                          factory
                              .passwords()
                              .ensure(pass.record, desired.password().get(), account, synapse));
              password = Optional.of(applied.password());
              pass.journal.wrote(applied.sent() ? List.of(Field.PASSWORD) : List.of());
            });
  }

  void ensureToken(DesiredAccount desired, Account account, Verdict.Granted access) {
    pass.attempt(
        () -> {
          undoLostLogin(access);
          // Synapse leaves minted tokens alive when it deactivates their user.
          if (account.is(Field.DEACTIVATED) || tokens.isWithdrawn()) {
            revokeAll();
          }
          if (desired.token().isPresent()
              && !account.is(Field.DEACTIVATED)
              && !Comparison.endsDeactivated(desired, account)) {
            issue(desired, account, pass.audited(access.synapse(), false));
          }
        });
  }

  /**
   * For a resource that cannot look at its account.
   *
   * @param dismissed whether it has lost the account. It would then never see a deactivation, so a
   *     minted token goes now. A device's stays: deactivation ends it anyway, and revoking destroys
   *     its keys.
   */
  void revokeIfUnwanted(boolean dismissed) {
    if (tokens.isWithdrawn() || (dismissed && tokens.isMinted())) {
      revokeAll();
    }
  }

  void undoLostLogin(Verdict.Granted access) {
    tokens.undoLostLogin(access.id(), pass.audited(access.synapse(), false));
  }

  void revokeAll() {
    if (tokens.revokeAll(this::issuer)) {
      pass.journal.about(
          UserId.of(
              requireNonNullElse(
                  pass.resource().status().userId(), pass.resource().spec().userId()),
              ""));
      pass.journal.wrote(List.of(Field.ACCESS_TOKEN));
    }
  }

  /** A sentence for the Ready message, or nothing. */
  String remark() {
    return remark;
  }

  private void issue(DesiredAccount desired, Account account, Synapse synapse) {
    TokenIssuer issuer = new TokenIssuer(tokens, synapse, account, factory.clock());
    Optional<TokenIssuer.Result> result =
        StepWriter.explained(
            List.of(Field.ACCESS_TOKEN),
            account.id(),
            () -> issuer.ensure(desired.token().orElseThrow(), password));
    if (result.isPresent()) {
      pass.journal.wrote(result.get().changed() ? List.of(Field.ACCESS_TOKEN) : List.of());
      result.get().renewal().ifPresent(pass::returnBy);
      if (result.get().lostOne()) {
        pass.journal.warn(
            "TokenUnaccounted",
            "An earlier request for a token of "
                + account.id()
                + " got no answer. If Synapse minted one, nobody received it, and it expires after"
                + " the ttl.");
      }
    } else if (desired.states(Field.LOCKED, true)) {
      remark = " Its device logs in once it is unlocked.";
    } else if (account.is(Field.LOCKED)) {
      throw new Refusal(
              Reason.REJECTED,
              account.id()
                  + " is locked, so its device cannot log in. Set spec.locked to false to unlock"
                  + " it, or to true to accept that.")
          .raise();
    }
  }

  /**
   * Revoking takes no admin token, so it works while the homeserver is not ready, and after it is
   * gone.
   */
  private Synapse issuer() {
    Name homeserver = pass.resource().homeserver();
    Connections connections = factory.connections();
    return connections
        .anonymous(homeserver)
        .or(() -> tokens.issuerUrl().map(connections::at))
        .map(synapse -> pass.audited(synapse, false))
        .orElseThrow(() -> Gate.notReady(homeserver).raise());
  }
}
