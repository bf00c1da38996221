package dev.matrixops.controller.account;

import dev.matrixops.account.Account;
import dev.matrixops.account.Field;
import dev.matrixops.account.Sensitive;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.Name;
import dev.matrixops.authority.Backend;
import dev.matrixops.authority.CredentialAuthority;
import dev.matrixops.authority.Refusals;
import dev.matrixops.cluster.Namespaces;
import dev.matrixops.cluster.Secrets;
import dev.matrixops.controller.homeserver.Connections;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.controller.report.PassEvents;
import dev.matrixops.credentials.internal.PasswordWriter;
import dev.matrixops.credentials.internal.TokenSecrets;
import dev.matrixops.credentials.internal.TokenWriter;
import dev.matrixops.plan.DesiredAccount;
import dev.matrixops.plan.credentials.Ledger;
import dev.matrixops.plan.credentials.Token;
import dev.matrixops.plan.credentials.TokenGoal;
import dev.matrixops.plan.credentials.TokenObservation;
import dev.matrixops.plan.credentials.TokenPlan;
import dev.matrixops.plan.credentials.TokenStep;
import dev.matrixops.plan.pass.Gate;
import dev.matrixops.plan.user.UserFacts;
import dev.matrixops.plan.user.UserFacts.Part;
import dev.matrixops.plan.user.UserStep;
import dev.matrixops.status.StatusField;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/** Carries out the steps for the password and the tokens in one pass over a MatrixUser. */
final class UserCredentials {
  private final Factory factory;
  private final Pass<MatrixUser> pass;
  private final UserId id;
  private Optional<TokenSecrets> store = Optional.empty();
  private Optional<Sensitive> password = Optional.empty();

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
  }

  private UserCredentials(Factory factory, Pass<MatrixUser> pass) {
    this.factory = factory;
    this.pass = pass;
    this.id =
        UserId.of(pass.record.get(StatusField.USER_ID).orElse(pass.resource().spec().userId()), "");
  }

  UserFacts read(Part part, DesiredAccount desired, UserFacts facts, Target target) {
    if (part == Part.PASSWORD) {
      MatrixUserSpec.Password spec = desired.password().orElseThrow();
      password = Optional.of(factory.passwords().resolve(pass.resource(), spec, id));
      return facts.with(
          factory
              .passwords()
              .check(
                  pass.record,
                  spec,
                  password.get(),
                  facts.seen().account().orElseThrow(),
                  store().isRestored()));
    }
    if (part == Part.TOKENS) {
      return facts.with(observe());
    }
    TokenObservation tokens = facts.tokens().orElseThrow();
    if (part == Part.OWN_TOKENS) {
      return facts.with(tokens.with(ownTokens()));
    }
    boolean accepted =
        target
            .backend()
            .credentials()
            .accepts(id, tokens.ledger().flatMap(Ledger::current).orElseThrow());
    return accepted ? facts : facts.with(tokens.with(TokenObservation.Fact.TOKEN_DEAD));
  }

  void setPassword(UserStep.SetPassword step, UserFacts facts, Target target) {
    Refusals.explained(
        List.of(Field.PASSWORD),
        id,
        () -> {
          factory
              .passwords()
              .send(
                  pass.record,
                  password.orElseThrow(),
                  facts.seen().account().orElseThrow(),
                  target.backend().credentials(),
                  step.logsOut());
          return step;
        });
    pass.events.wrote(List.of(Field.PASSWORD));
  }

  UserFacts run(UserStep.Tokens step, UserFacts facts, Target target) {
    TokenWriter writer = writer(target.backend()::credentials);
    if (step.purpose() == UserStep.Tokens.Purpose.REVOKE) {
      run(writer, step.steps());
    } else {
      Refusals.explained(List.of(Field.ACCESS_TOKEN), id, () -> run(writer, step.steps()));
    }
    return facts
        .with(observe().with(facts.tokens().orElseThrow().ownTokens()))
        .forgetting(Part.TOKEN_VALIDITY, Part.KEYS);
  }

  /** Present once the plan has had it read. */
  Optional<Sensitive> password() {
    return password;
  }

  /** Call this once the plan for an account that the resource holds has run. */
  void finish(DesiredAccount desired, Account account) {
    boolean dead = account.is(Field.DEACTIVATED);
    if (desired.password().isEmpty() || dead) {
      pass.record.set(StatusField.PASSWORD_FINGERPRINT, null);
      if (!pass.resource().settled()) {
        factory.passwords().mendSecret(pass.resource());
      }
    }
    if (desired.token().isPresent() && !dead) {
      store
          .flatMap(TokenSecrets::ledger)
          .flatMap(Ledger::current)
          .flatMap(Token::renewal)
          .filter(pass.start::isBefore)
          .ifPresent(pass::returnBy);
    }
  }

  /**
   * For a resource that may not look at its account, or is being deleted, and so has no plan for
   * it.
   *
   * @return a sentence for the status, or nothing
   */
  String standDown(boolean dismissed, List<Account> accounts, Optional<Target> holder) {
    MatrixUser user = pass.resource();
    Gate gate = new Gate(factory.connections());
    TokenGoal goal =
        TokenGoal.of(
            user,
            gate.observes(user),
            dismissed,
            Optional.empty(),
            store().ledger().isEmpty() ? List.of() : gate.others(user));
    boolean going = goesWithNamespace();
    TokenWriter writer =
        writer(() -> holder.map(Target::backend).orElseGet(this::revoker).credentials());
    Function<TokenPlan, List<TokenStep>> part =
        holder.isPresent() ? TokenPlan::withdrawal : TokenPlan::withoutAdmin;
    TokenPlan plan =
        writer.plan(going ? goal.givenUp() : goal, accounts, false, part, this::ownTokens);
    run(writer, part.apply(plan));
    if (plan.refusal().isPresent()) {
      throw plan.refusal().get().raise();
    }
    return plan.remark();
  }

  private boolean run(TokenWriter writer, List<TokenStep> steps) {
    try {
      writer.run(steps, password);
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
    return writer.changed();
  }

  private TokenSecrets store() {
    store =
        store.or(
            () ->
                Optional.of(
                    new TokenSecrets(factory.secrets(), pass.record, factory.clock().instant())));
    return store.orElseThrow();
  }

  private TokenObservation observe() {
    TokenObservation seen = store().observe(List.of(), factory.clock().instant());
    return goesWithNamespace() ? seen.with(TokenObservation.Fact.NAMESPACE_GOING) : seen;
  }

  /** A namespace's Secrets may go before its resources do. Asking takes a request. */
  private boolean goesWithNamespace() {
    return store().isLedgerGoing()
        && factory.namespaces().isGoing(Name.of(pass.resource()).namespace());
  }

  private TokenWriter writer(Supplier<CredentialAuthority> authority) {
    return new TokenWriter(store(), id, authority, factory.clock());
  }

  private Map<Sensitive, TokenObservation.Use> ownTokens() {
    return factory
        .ownTokens()
        .read(
            store()
                .ledger()
                .map(
                    ledger -> new Name(Name.of(pass.resource()).namespace(), ledger.secretName())));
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
        .or(() -> store().issuerUrl().map(connections::trustedRevokerAt))
        .orElseThrow(() -> Gate.notReady(homeserver).raise())
        .usedBy(Name.of(pass.resource()), pass::audit);
  }
}
