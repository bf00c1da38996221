package dev.matrixops.controller.account;

import dev.matrixops.account.Field;
import dev.matrixops.account.Sensitive;
import dev.matrixops.account.UserId;
import dev.matrixops.account.keys.Custody;
import dev.matrixops.account.keys.Keyring;
import dev.matrixops.account.keys.PublishedKeys;
import dev.matrixops.account.keys.RecoveryKey;
import dev.matrixops.account.keys.SecretStorage;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserStatus.DeviceKeys;
import dev.matrixops.api.Mode;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.authority.Refusals;
import dev.matrixops.cluster.Secrets;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.credentials.internal.RecoverySecret;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.credentials.Ledger;
import dev.matrixops.plan.credentials.Token;
import dev.matrixops.plan.credentials.TokenObservation;
import dev.matrixops.plan.signing.SigningPlanner;
import dev.matrixops.plan.signing.SigningState;
import dev.matrixops.plan.signing.SigningStep;
import dev.matrixops.plan.user.UserFacts;
import dev.matrixops.plan.user.UserFacts.Part;
import dev.matrixops.plan.user.UserGoal;
import dev.matrixops.status.StatusField;
import dev.matrixops.synapse.Keys;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** Carries out the steps for spec.crossSigning in one pass over a MatrixUser. */
final class UserSigning {
  private final Secrets secrets;
  private final Pass<MatrixUser> pass;
  private final Target target;
  private final UserId id;
  private Optional<Keyring> keyring = Optional.empty();

  UserSigning(Secrets secrets, Pass<MatrixUser> pass, Target target) {
    this.secrets = secrets;
    this.pass = pass;
    this.target = target;
    this.id = target.id();
  }

  UserFacts read(Part part, SigningPlanner goal, UserFacts facts) {
    if (part == Part.KEYS) {
      return facts.with(
          facts
              .signing()
              .with(explained(() -> target.backend().synapse().keys().of(id, goal.deviceId()))));
    }
    Optional<Sensitive> text = secret(goal).read();
    PublishedKeys keys = explained(() -> asBot(facts).of(id, goal.deviceId()));
    SecretStorage storage = explained(() -> asBot(facts).storage(id));
    keyring = text.flatMap(RecoveryKey::parse).map(key -> new Keyring(id, key, storage, keys));
    Custody keyless =
        keys.hasIdentity() || storage.keyId().isPresent()
            ? Custody.KEY_MISSING
            : Custody.NOTHING_YET;
    Custody custody =
        keyring.map(Keyring::custody).orElse(text.isPresent() ? Custody.KEY_MALFORMED : keyless);
    return facts.with(facts.signing().with(keys).with(custody)).knowing(Part.KEYS);
  }

  UserFacts note(DeviceKeys record, UserFacts facts) {
    pass.record.set(StatusField.DEVICE_KEYS, record);
    pass.record.checkpoint();
    return facts.with(facts.signing().with(record));
  }

  /** Whatever was written is read again, so that the next step rests on what is stored. */
  UserFacts run(
      SigningStep step, SigningPlanner goal, UserFacts facts, Optional<Sensitive> password) {
    return explained(
        () -> {
          write(step, goal, facts, password);
          return facts.forgetting(Part.KEYS, Part.SECRET_STORAGE);
        });
  }

  /** Call this at the end of a pass. A read that failed leaves the status as it is. */
  void finish(UserGoal goal, UserFacts facts) {
    boolean applies =
        goal.signing().isPresent()
            && facts.seen().account().filter(found -> !found.is(Field.DEACTIVATED)).isPresent();
    if (!applies || facts.knows(Part.KEYS)) {
      pass.record.set(
          StatusField.CROSS_SIGNING,
          facts
              .signing()
              .published()
              .filter(any -> applies)
              .map(keys -> SigningState.of(keys).toString())
              .orElse(null));
    }
    if (goal.user().spec().crossSigning() == null && goal.terms().mode() == Mode.ENFORCE) {
      pass.record.set(StatusField.DEVICE_KEYS, null);
    }
  }

  private void write(
      SigningStep step, SigningPlanner goal, UserFacts facts, Optional<Sensitive> password) {
    Keys bot = asBot(facts);
    switch (step) {
      case CREATE_RECOVERY_KEY -> secret(goal).create(RecoveryKey.random());
      case CREATE_IDENTITY -> {
        Keyring.Writes writes = keyring.orElseThrow().creation();
        store(bot, writes);
        // With no password, so that Synapse refuses it if the account has an identity by now.
        bot.upload(id, writes.upload(), Optional.empty());
        pass.events.tell(
            "IdentityCreated",
            "Created the cross-signing identity of "
                + id
                + ". Back up its recovery key, which is in the Secret "
                + goal.secretName()
                + ".");
      }
      case RESTORE_STORAGE -> {
        store(bot, keyring.orElseThrow().restoration());
        pass.events.tell("SecretStorageRestored", "Wrote the secret storage of " + id + " again.");
      }
      case REPLACE_SELF_SIGNING_KEY -> {
        Keyring.Writes writes = keyring.orElseThrow().replacement();
        // The upload may be refused, and until it is not, the stored key is the one in use.
        bot.upload(
            id, writes.upload(), target.backend().credentials().permitKeyChange(id, password));
        store(bot, writes);
        pass.events.warn(
            "SelfSigningKeyReplaced",
            "Gave "
                + id
                + " a new self-signing key under the same master key. Any other device of it has to"
                + " be verified again. If the bot has new keys and a contact gets no answer, give"
                + " spec.accessToken.deviceId a new value.");
      }
      case SIGN_DEVICE -> {
        PublishedKeys.Device device =
            facts.signing().published().flatMap(PublishedKeys::device).orElseThrow();
        bot.uploadSignature(id, goal.deviceId(), keyring.orElseThrow().sign(device));
        pass.events.tell(
            "DeviceSigned", "Signed the device " + goal.deviceId() + " of " + id + ".");
      }
    }
  }

  private void store(Keys bot, Keyring.Writes writes) {
    writes.accountData().forEach((type, content) -> bot.store(id, type, content));
  }

  private Keys asBot(UserFacts facts) {
    Token token =
        facts.tokens().flatMap(TokenObservation::ledger).flatMap(Ledger::current).orElseThrow();
    return target.backend().synapse().as(token.secret()).keys();
  }

  private RecoverySecret secret(SigningPlanner goal) {
    return new RecoverySecret(secrets, Name.of(pass.resource()), goal.secretName(), id);
  }

  /**
   * A worker may serve keys, and the token may be the bot's, so no failure here is the
   * homeserver's.
   */
  private <T> T explained(Supplier<T> requests) {
    try {
      return Refusals.explained(List.of(Field.CROSS_SIGNING), id, requests);
    } catch (SynapseException e) {
      if (e.failure() instanceof SynapseFailure.Busy) {
        throw e;
      }
      if (!(e.failure() instanceof SynapseFailure.Unauthorized denied)) {
        throw Refusals.inPart(e.failure()).raise();
      }
      throw (e.has("M_FORBIDDEN")
              ? new Refusal(
                  Reason.REJECTED,
                  "Synapse refused the password of "
                      + id
                      + ", which a new self-signing key takes. If somebody"
                      + " changed it there, change it in the Secret too, so that it is sent again.")
              : new Refusal(
                  Reason.PROGRESSING,
                  "Synapse refused a token while cross-signing "
                      + id
                      + " ("
                      + denied.errcode()
                      + "). The operator tries again.",
                  Optional.of(Duration.ZERO)))
          .raise();
    }
  }
}
