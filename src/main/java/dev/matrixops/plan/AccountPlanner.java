package dev.matrixops.plan;

import dev.matrixops.account.Account;
import dev.matrixops.account.Attribute;
import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.Mode;
import dev.matrixops.api.Reason;
import dev.matrixops.plan.Plan.Standing;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Decides what a MatrixUser does to its account. The operator and the plan command both ask here.
 */
public final class AccountPlanner {
  private AccountPlanner() {}

  public static Plan plan(DesiredAccount desired, Observation seen, Terms terms) {
    return seen.account()
        .map(
            account ->
                Obstacles.guard(account, terms)
                    .map(Plan::refuse)
                    .orElseGet(() -> forExisting(desired, account, seen, terms)))
        .orElseGet(() -> forAbsent(desired, seen, terms));
  }

  /**
   * Plans a deletion policy. It touches only an account that the resource holds.
   *
   * @param desired from {@link DesiredAccount#afterDeletion}
   */
  public static Plan planDeletion(DesiredAccount desired, Observation seen, Terms terms) {
    Account account = seen.account().orElse(null);
    if (account == null
        || terms.mode() != Mode.ENFORCE
        || Obstacles.guard(account, terms).isPresent()
        || !terms.claim().covers(account, seen.devices())) {
      return Plan.aside(List.of(), Optional.empty());
    }
    return terms
        .rules()
        .unsupported(desired.under(terms.authority()))
        .or(desired::problem)
        .or(() -> Obstacles.unregistered(desired, account, terms))
        .map(Plan::refuse)
        .orElseGet(
            () ->
                new Plan(
                    Standing.HELD,
                    Comparison.differences(desired, account, seen),
                    Steps.all(desired, account, seen, terms.unfinished()),
                    seen.failure(Field.values())));
  }

  /** The refusal for an account that has the claimed name, but is not the claimed account. */
  public static Refusal nameTaken(UserId id) {
    return Obstacles.nameTaken(id);
  }

  private static Plan forExisting(
      DesiredAccount stated, Account account, Observation seen, Terms terms) {
    DesiredAccount desired = stated.under(terms.authority(), account);
    List<Difference> differences = Comparison.differences(desired, account, seen);
    Optional<Refusal> obstacle =
        Obstacles.problem(desired, terms).or(() -> Obstacles.deactivated(stated, account));
    Optional<Refusal> unread = seen.failure(Field.values());
    Optional<Refusal> shortfall = unread.or(() -> terms.rules().unsupported(stated));
    if (terms.mode() == Mode.OBSERVE) {
      return Plan.aside(
          differences,
          obstacle
              .or(
                  () ->
                      drifted(
                          desired.id(),
                          differences,
                          terms.adopt() || terms.claim().covers(account, seen.devices())))
              .or(() -> shortfall));
    }
    boolean held = terms.claim().covers(account, seen.devices());
    if (!held && !terms.adopt()) {
      Optional<Refusal> refusal =
          obstacle
              .or(() -> Obstacles.adoptionRequired(stated, differences, terms.claim()))
              .or(() -> unread);
      if (refusal.isPresent()) {
        return Plan.aside(differences, refusal);
      }
    }
    Optional<Refusal> unregistered = Obstacles.unregistered(desired, account, terms);
    if (unregistered.isPresent()) {
      return Plan.aside(differences, unregistered);
    }
    obstacle = obstacle.or(() -> Obstacles.identityInUse(desired, account, seen, terms));
    List<Step> steps =
        obstacle.isPresent()
            ? Steps.restrictions(desired, account, terms.unfinished())
            : Steps.all(desired, account, seen, terms.unfinished());
    return new Plan(
        held ? Standing.HELD : Standing.ADOPT, differences, steps, obstacle.or(() -> shortfall));
  }

  private static Plan forAbsent(DesiredAccount desired, Observation seen, Terms terms) {
    if (desired.states(Field.DEACTIVATED, true) || desired.indirect().contains(Field.OFFBOARDED)) {
      return Plan.aside(List.of(), desired.problem());
    }
    Account blank = blank(desired.id(), seen.time());
    List<Difference> differences =
        new ArrayList<>(List.of(new Difference(Field.USER_ID, desired.id().toString(), "")));
    if (terms.mode() == Mode.OBSERVE) {
      return Plan.aside(
          differences,
          desired
              .problem()
              .or(
                  () ->
                      Obstacles.refusal(
                          Reason.DRIFTED,
                          desired.id() + " does not exist. Set spec.mode: Enforce to create it.")));
    }
    Optional<Refusal> refusal =
        Obstacles.problem(desired, terms)
            .or(() -> terms.rules().uncreatable(desired.id()))
            .or(() -> Obstacles.uncreatable(desired.id()))
            .or(() -> terms.rules().unsupported(desired))
            .or(() -> Obstacles.identityInUse(desired, blank, seen, terms));
    if (refusal.isPresent()) {
      // A name stays taken for good, so nothing is created until all is in order.
      return Plan.aside(differences, refusal);
    }
    // Synapse ignores most flags on creation, and an empty display name there breaks the profile.
    List<Attribute> initial =
        Stream.of(Field.DISPLAY_NAME, Field.USER_TYPE)
            .flatMap(field -> Stream.ofNullable(desired.attributes().get(field)))
            .filter(attribute -> !attribute.text().isEmpty())
            .toList();
    List<Step> steps = new ArrayList<>(List.of(new Step.Create(initial)));
    Account created =
        blank
            .with(List.of(new Attribute.Text(Field.DISPLAY_NAME, desired.id().localpart())))
            .with(initial);
    steps.addAll(Steps.all(desired, created, seen, Set.of()));
    differences.addAll(Comparison.differences(desired, blank, seen));
    return new Plan(Standing.CREATE, differences, steps, seen.failure(Field.AVATAR));
  }

  /** An account with every attribute off or empty. */
  private static Account blank(UserId id, Instant now) {
    List<Attribute> attributes = new ArrayList<>();
    Stream.of(Field.DISPLAY_NAME, Field.AVATAR_URL, Field.USER_TYPE)
        .forEach(field -> attributes.add(new Attribute.Text(field, "")));
    Stream.of(Field.THREEPIDS, Field.EXTERNAL_IDS)
        .forEach(field -> attributes.add(new Attribute.Identities(field, Set.of())));
    Stream.of(
            Field.ADMIN,
            Field.SHADOW_BANNED,
            Field.LOCKED,
            Field.SUSPENDED,
            Field.DEACTIVATED,
            Field.ERASED)
        .forEach(field -> attributes.add(new Attribute.Flag(field, false)));
    return Account.of(id, now, attributes);
  }

  static Optional<Refusal> drifted(UserId id, List<Difference> differences) {
    return drifted(id, differences, true);
  }

  /** {@code mayEnforce} is false where Enforce alone would only ask for an adoption. */
  public static Optional<Refusal> drifted(
      UserId id, List<Difference> differences, boolean mayEnforce) {
    return differences.isEmpty()
        ? Optional.empty()
        : Obstacles.refusal(
            Reason.DRIFTED,
            id
                + " differs in "
                + Field.list(Difference.fields(differences))
                + ". Update the spec, or set spec.mode: Enforce"
                + (mayEnforce ? "" : " and spec.adopt: true")
                + " to repair it.");
  }
}
