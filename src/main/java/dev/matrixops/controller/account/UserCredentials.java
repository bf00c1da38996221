package dev.matrixops.controller.account;

import static dev.matrixops.status.StatusField.PASSWORD_FINGERPRINT;

import dev.matrixops.account.Account;
import dev.matrixops.account.Field;
import dev.matrixops.account.Sensitive;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.authority.Backend;
import dev.matrixops.authority.CredentialAuthority;
import dev.matrixops.authority.Refusals;
import dev.matrixops.cluster.Namespaces;
import dev.matrixops.cluster.Secrets;
import dev.matrixops.controller.homeserver.Connections;
import dev.matrixops.controller.report.Outcome;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.controller.report.PassEvents;
import dev.matrixops.credentials.internal.PasswordWriter;
import dev.matrixops.credentials.internal.TokenSecrets;
import dev.matrixops.credentials.internal.TokenWriter;
import dev.matrixops.plan.Comparison;
import dev.matrixops.plan.DesiredAccount;
import dev.matrixops.plan.DesiredToken;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.credentials.TokenGoal;
import dev.matrixops.plan.credentials.TokenPlan;
import dev.matrixops.plan.credentials.TokenStep;
import dev.matrixops.plan.credentials.WantedToken;
import dev.matrixops.plan.pass.Gate;
import dev.matrixops.status.StatusField;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/** The password and token side of one pass over a MatrixUser. */
final class UserCredentials {
  private final Factory factory;
  private final Pass<MatrixUser> pass;
  private final TokenSecrets store;
  private final UserId id;
  private Optional<Sensitive> password = Optional.empty();
  private String remark = "";

  /** What all passes share. */
  record Factory(
      Secrets secrets,
      PasswordWriter passwords,
      Connections connections,
      OwnTokens ownTokens,
      Namespaces namespaces,
      Clock clock) {
    UserCredentials open(Pass<MatrixUser> pass) {
      return new UserCredentials(this, pass);
    }

    /**
     * After a lock or a change of emails, MAS deletes each device for which it has no session. So a
     * device from before MAS gets its session ahead of those.
     */
    void anchorDevice(
        Pass<MatrixUser> pass, DesiredAccount desired, Account account, Target target) {
      if (desired.token().orElse(null) instanceof DesiredToken.Session token
          && pass.record
              .get(StatusField.ACCESS_TOKEN)
              .filter(
                  issued ->
                      issued.sessionId() != null && token.deviceId().equals(issued.deviceId()))
              .isEmpty()
          && !account.is(Field.DEACTIVATED)
          && target.backend().credentials().device(account.id(), token.deviceId()).isPresent()) {
        try {
          open(pass).provide(desired, account, target);
        } catch (KubernetesClientException e) {
          // The restrictions come next, and must not wait for a Secret.
          Outcome refused = Outcome.of(e);
          throw new Refusal(refused.reason(), refused.message(), refused.retry()).raise();
        }
      }
    }
  }

  private UserCredentials(Factory factory, Pass<MatrixUser> pass) {
    this.factory = factory;
    this.pass = pass;
    this.store = new TokenSecrets(factory.secrets(), pass.record, factory.clock().instant());
    this.id =
        UserId.of(pass.record.get(StatusField.USER_ID).orElse(pass.resource().spec().userId()), "");
  }

  /** Returns false when the spec's password should be in place and is not. */
  boolean ensurePassword(DesiredAccount desired, Account account, Target target) {
    if (desired.password().isEmpty() || account.is(Field.DEACTIVATED)) {
      pass.record.set(PASSWORD_FINGERPRINT, null);
      if (pass.resource().spec().initialOnly() != null && !pass.resource().answered()) {
        factory.passwords().mendSecret(pass.resource());
      }
      return true;
    }
    MatrixUserSpec.Password spec = desired.password().get();
    return Comparison.endsDeactivated(desired, account)
        || pass.attempt(
            () -> {
              Sensitive value = factory.passwords().resolve(pass.resource(), spec, id);
              boolean sent =
                  Refusals.explained(
                      List.of(Field.PASSWORD),
                      id,
                      () ->
                          factory
                              .passwords()
                              .ensure(
                                  pass.record,
                                  spec,
                                  value,
                                  account,
                                  target.backend().credentials(),
                                  store.isRestored()));
              password = Optional.of(value);
              pass.events.wrote(sent ? List.of(Field.PASSWORD) : List.of());
            });
  }

  /** Revokes what must not wait. {@code accounts} are the states that the pass has seen. */
  void withdraw(DesiredAccount desired, List<Account> accounts, Target target) {
    TokenGoal goal = goal(false, wanted(desired, accounts.get(accounts.size() - 1), target));
    run(goal, accounts, target.backend()::credentials, TokenPlan::withdrawal);
  }

  void provide(DesiredAccount desired, Account account, Target target) {
    Optional<WantedToken> wanted = wanted(desired, account, target);
    TokenPlan plan =
        Refusals.explained(
            List.of(Field.ACCESS_TOKEN),
            id,
            () ->
                run(
                    goal(false, wanted),
                    List.of(account),
                    target.backend()::credentials,
                    all -> all.steps().toList()));
    if (wanted.isEmpty() || plan.has(TokenStep.Publish.class)) {
      return;
    }
    if (desired.states(Field.LOCKED, true)) {
      remark = "Its device logs in once it is unlocked.";
    } else if (account.is(Field.LOCKED)) {
      throw new Refusal(
              Reason.REJECTED,
              id
                  + " is locked, so its device cannot log in. Set spec.locked to false to unlock"
                  + " it, or to true to accept that.")
          .raise();
    }
  }

  /** For a resource that may not write its account, or is being deleted. */
  void standDown(boolean dismissed, List<Account> accounts, Optional<Target> holder) {
    run(
        goal(dismissed, Optional.empty()),
        accounts,
        () -> holder.map(Target::backend).orElseGet(this::revoker).credentials(),
        holder.isPresent() ? TokenPlan::withdrawal : TokenPlan::withoutAdmin);
  }

  /** The account does not exist, so no token of it can. */
  void giveUp() {
    run(
        goal(false, Optional.empty()).givenUp(),
        List.of(),
        () -> revoker().credentials(),
        TokenPlan::withoutAdmin);
  }

  /** A sentence for the Ready message, or nothing. */
  String remark() {
    return remark;
  }

  private TokenPlan run(
      TokenGoal goal,
      List<Account> accounts,
      Supplier<CredentialAuthority> authority,
      Function<TokenPlan, List<TokenStep>> part) {
    TokenWriter writer = new TokenWriter(store, id, authority, factory.clock());
    Optional<Name> secret =
        store
            .ledger()
            .map(ledger -> new Name(Name.of(pass.resource()).namespace(), ledger.secretName()));
    TokenPlan plan =
        writer.plan(
            goal, accounts, password.isPresent(), part, () -> factory.ownTokens().read(secret));
    try {
      writer.run(part.apply(plan), password);
    } finally {
      if (writer.changed()) {
        pass.events.about(id);
        pass.events.wrote(List.of(Field.ACCESS_TOKEN));
      }
    }
    writer.leftValid().stream()
        .distinct()
        .forEach(why -> pass.events.warn(PassEvents.CLEANUP_SKIPPED, why));
    if (writer.lostOne()) {
      pass.events.warn(
          "TokenUnaccounted",
          "An earlier request for a token of "
              + id
              + " got no answer. If Synapse minted one, nobody received it, and it expires after"
              + " the ttl.");
    }
    if (goal.wanted().isPresent()) {
      writer.renewal().filter(pass.start::isBefore).ifPresent(pass::returnBy);
    }
    remark = plan.remark();
    if (plan.refusal().isPresent()) {
      throw plan.refusal().get().raise();
    }
    return plan;
  }

  private TokenGoal goal(boolean dismissed, Optional<WantedToken> wanted) {
    MatrixUser user = pass.resource();
    Gate gate = new Gate(factory.connections());
    TokenGoal goal =
        TokenGoal.of(
            user,
            gate.observes(user),
            dismissed,
            wanted,
            store.ledger().isEmpty() ? List.of() : gate.others(user));
    // A namespace's Secrets may go before its resources do.
    return store.isLedgerGoing() && factory.namespaces().isGoing(Name.of(user).namespace())
        ? goal.givenUp()
        : goal;
  }

  private static Optional<WantedToken> wanted(
      DesiredAccount desired, Account account, Target target) {
    return desired
        .token()
        .filter(any -> !Comparison.endsDeactivated(desired, account))
        .map(
            token ->
                WantedToken.of(
                    token,
                    account,
                    target.connection().server().admin().toString(),
                    target.connection().formerAdmin().isPresent()));
  }

  /**
   * Revoking takes no admin token, so it works while the homeserver is not ready, and after it is
   * gone.
   */
  private Backend revoker() {
    Name homeserver = pass.resource().homeserver();
    Connections connections = factory.connections();
    return connections
        .revoker(homeserver)
        .or(() -> store.issuerUrl().map(connections::trustedRevokerAt))
        .orElseThrow(() -> Gate.notReady(homeserver).raise())
        .usedBy(Name.of(pass.resource()), pass::audit);
  }
}
