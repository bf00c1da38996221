package dev.matrixops.plan;

import dev.matrixops.account.Account;
import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.Reason;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** The reasons for which {@link AccountPlanner} does not meet a spec. */
final class Obstacles {
  /** Fields that cannot be seen to match, so that stating one always takes an explicit adoption. */
  private static final Set<Field> UNCOMPARABLE =
      Set.of(
          Field.PASSWORD,
          Field.ACCESS_TOKEN,
          Field.DELETION_POLICY,
          Field.LOCK_AFTER,
          Field.OFFBOARDED,
          Field.DEACTIVATE_AFTER,
          Field.LOGOUT_AT);

  private static final Pattern NEW_LOCALPART = Pattern.compile("(?![0-9]+$)[a-z0-9_./=+-]+");
  private static final int LONGEST_ID = 255;

  private Obstacles() {}

  static Refusal nameTaken(UserId id) {
    return new Refusal(
        Reason.ADOPTION_REQUIRED,
        id
            + " was registered by somebody else, and is not the account that this resource claimed."
            + " Check whose it is, and set spec.adopt: true to take it over.");
  }

  static Optional<Refusal> guard(Account account, Terms terms) {
    if (terms.grant().excludes(account)) {
      return Optional.of(Grant.forbidden(account.id().localpart()));
    }
    if (account.foreign()) {
      return refusal(
          Reason.PROTECTED,
          account.id()
              + " is a guest or belongs to an application service, so it is never written. Delete"
              + " this resource.");
    }
    return Optional.empty();
  }

  static Optional<Refusal> problem(DesiredAccount desired, Terms terms) {
    return desired.problem().or(() -> terms.rules().problem(desired));
  }

  static Optional<Refusal> uncreatable(UserId id) {
    return NEW_LOCALPART.matcher(id.localpart()).matches() && id.toString().length() <= LONGEST_ID
        ? Optional.empty()
        : refusal(
            Reason.INVALID_SPEC,
            id
                + " does not exist and cannot be created. Choose a localpart of a-z, 0-9 and _ - ."
                + " / = +, not digits alone, that keeps the ID within 255 characters.");
  }

  /** Registering costs the devices their keys, so holding the account is not enough. */
  static Optional<Refusal> unregistered(DesiredAccount desired, Account account, Terms terms) {
    if (terms.adopt()
        || terms.claim() instanceof Claim.Creating
        || !Comparison.needsRegistration(desired, account)) {
      return Optional.empty();
    }
    return refusal(
        Reason.ADOPTION_REQUIRED,
        account.id()
            + " is known to Synapse but not to MAS. Check that MAS runs on its latest database. To"
            + " add the account there, which costs its devices their keys, set spec.adopt: true.");
  }

  static Optional<Refusal> deactivated(DesiredAccount desired, Account account) {
    if (!account.is(Field.DEACTIVATED)
        || desired.indirect().contains(Field.OFFBOARDED)
        || Comparison.reactivates(desired, account)) {
      return Optional.empty();
    }
    if (account.isBeingDeactivated() && desired.states(Field.DEACTIVATED, false)) {
      return Optional.of(
          new Refusal(
              Reason.ACCOUNT_DEACTIVATED,
              account.id()
                  + " is being deactivated or erased, and cannot come back before that has ended."
                  + " If it lasts, check that MAS's worker runs and reaches Synapse.",
              Optional.of(Duration.ZERO)));
    }
    boolean erased = account.is(Field.ERASED);
    if (!desired.states(Field.DEACTIVATED, true)) {
      String back =
          erased ? "spec.deactivated: false and spec.erased: false" : "spec.deactivated: false";
      return refusal(
          Reason.ACCOUNT_DEACTIVATED,
          account.id()
              + (erased ? " is erased" : " is deactivated")
              + ". Set spec.deactivated: true to accept that, or "
              + back
              + " to bring it back.");
    }
    return erased && desired.states(Field.ERASED, false)
        ? refusal(
            Reason.ACCOUNT_DEACTIVATED,
            account.id()
                + " is erased, and stays so while it is deactivated. Set spec.erased: true, or"
                + " leave it out.")
        : Optional.empty();
  }

  static Optional<Refusal> adoptionRequired(
      DesiredAccount desired, List<Difference> differences, Claim claim) {
    if (!(claim instanceof Claim.None)) {
      return Optional.of(nameTaken(desired.id()));
    }
    List<Field> uncomparable = desired.fields().stream().filter(UNCOMPARABLE::contains).toList();
    if (differences.isEmpty() && uncomparable.isEmpty()) {
      return Optional.empty();
    }
    String why =
        differences.isEmpty()
            ? "the spec would put it under a new " + Field.list(uncomparable)
            : "differs in " + Field.list(Difference.fields(differences));
    if (Difference.fields(differences).contains(Field.USER_ID)) {
      why = "is known to Synapse but not to MAS";
    }
    return refusal(
        Reason.ADOPTION_REQUIRED,
        desired.id() + " already exists and " + why + ". Set spec.adopt: true to take it over.");
  }

  static Optional<Refusal> identityInUse(
      DesiredAccount desired, Account account, Observation seen, Terms terms) {
    boolean dead = Comparison.endsDeactivated(desired, account);
    return desired.identities().stream()
        .filter(
            identity ->
                seen.holders().containsKey(identity)
                    && !(dead && identity.field() == Field.THREEPIDS))
        .findFirst()
        .flatMap(
            identity -> {
              String holder =
                  terms.grant().trusted()
                      ? String.valueOf(seen.holders().get(identity))
                      : "another account";
              return refusal(
                  Reason.IDENTITY_IN_USE,
                  identity
                      + " in spec."
                      + identity.field()
                      + " belongs to "
                      + holder
                      + ". Remove it there first, or from this spec.");
            })
        .or(() -> seen.failure(Field.THREEPIDS, Field.EXTERNAL_IDS));
  }

  static Optional<Refusal> refusal(Reason reason, String message) {
    return Optional.of(new Refusal(reason, message));
  }
}
