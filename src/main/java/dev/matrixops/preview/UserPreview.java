package dev.matrixops.preview;

import dev.matrixops.account.Account;
import dev.matrixops.account.Authority;
import dev.matrixops.account.Identity;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Mode;
import dev.matrixops.api.Reason;
import dev.matrixops.bulk.Bulk;
import dev.matrixops.observe.Observer;
import dev.matrixops.observe.user.Survey;
import dev.matrixops.observe.user.Surveyor;
import dev.matrixops.plan.DesiredAccount;
import dev.matrixops.plan.Ownership;
import dev.matrixops.plan.Plan;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.Terms;
import dev.matrixops.synapse.Usernames;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * What would become of the MatrixUsers. The operator takes them one at a time and tries again, so
 * this is the state in which it would end, with what they do to each other.
 *
 * @param knowsOwners whether a cluster says which resource holds which account
 */
record UserPreview(
    Observer observer,
    Surveyor surveyor,
    Usernames usernames,
    Authority authority,
    boolean knowsOwners,
    CredentialChanges credentials,
    RoomPreview rooms,
    Bulk bulk) {
  private static final String ASSUMED_OWNER =
      "Assumes that this resource manages the account already. If not, it needs adopt: true.";

  List<Entry> of(List<Admitted<MatrixUser>> users) {
    List<Draft> observed = bulk.map("accounts", users, this::observe);
    Duplicates.requireDistinctIdentities(observed);
    List<Draft> drafts = afterMoves(afterDeletions(observed));
    List<Plan> plans = bulk.map("names", drafts, this::plan);
    Deactivations deactivations = new Deactivations(drafts);
    // The pruned resources come first. One that would wait for approval keeps its account.
    Map<UserId, MatrixUser> staying = new HashMap<>();
    UserEntries words = new UserEntries(knowsOwners, credentials);
    List<Entry> entries = new ArrayList<>();
    for (int i = 0; i < drafts.size(); i++) {
      Draft draft = drafts.get(i);
      Plan planned = plans.get(i);
      Plan plan = conflict(draft, staying).orElseGet(() -> deactivations.apply(draft, planned));
      if (draft.subject().pruned() && plan.refusal().isPresent()) {
        staying.put(draft.subject().id(), draft.subject().resource());
      }
      RoomPreview.Result placed = rooms.of(draft, plan);
      boolean assumed = placed.assumesOwner() || (assumesOwner(draft) && !plan.steps().isEmpty());
      entries.add(words.of(draft, placed, assumed ? List.of(ASSUMED_OWNER) : List.of()));
    }
    return entries;
  }

  private Draft observe(Admitted<MatrixUser> admitted) {
    MatrixUser user = admitted.subject().resource();
    UserId id = admitted.subject().id();
    Terms terms = admitted.access().terms(user, authority);
    if (admitted.subject().pruned()) {
      DesiredAccount desired = DesiredAccount.afterDeletion(id, user.spec());
      return new Draft(admitted, desired, terms, observer.observe(desired, terms));
    }
    Survey survey = surveyor.survey(id, user, terms);
    return new Draft(admitted, survey.desired(), terms, survey.seen());
  }

  /** Without a cluster, every edit of a managed account would otherwise be refused. */
  private boolean assumesOwner(Draft draft) {
    return !knowsOwners && draft.isRefusedAs(Reason.ADOPTION_REQUIRED);
  }

  private Plan assumedPlan(Draft draft) {
    return (assumesOwner(draft) ? draft.holding() : draft).plan();
  }

  private Plan plan(Draft draft) {
    Plan plan = assumedPlan(draft);
    if (plan.standing() != Plan.Standing.CREATE) {
      return plan;
    }
    UserId id = draft.subject().id();
    return usernames
        .objection(id)
        .map(
            words ->
                new Refusal(
                    Reason.REJECTED,
                    "Synapse would not create " + id + " (" + words + "). Choose another name."))
        .map(
            refusal ->
                new Plan(Plan.Standing.ASIDE, plan.differences(), List.of(), Optional.of(refusal)))
        .orElse(plan);
  }

  private static Optional<Plan> conflict(Draft draft, Map<UserId, MatrixUser> staying) {
    return Optional.ofNullable(staying.get(draft.subject().id()))
        .filter(
            holder -> !draft.subject().pruned() && draft.admitted().access().mode() == Mode.ENFORCE)
        .flatMap(
            holder ->
                Ownership.conflict(
                    draft.subject().resource(),
                    draft.subject().id(),
                    draft.admitted().access().grant(),
                    List.of(holder)))
        .map(refusal -> new Plan(Plan.Standing.ASIDE, List.of(), List.of(), Optional.of(refusal)));
  }

  /** A resource that is renamed finds the account as the old one's deletion policy left it. */
  private static List<Draft> afterDeletions(List<Draft> drafts) {
    Map<UserId, Account> left = new HashMap<>();
    drafts.stream()
        .filter(draft -> draft.subject().pruned())
        .flatMap(draft -> draft.outcome(draft.plan().steps()).stream())
        .forEach(account -> left.put(account.id(), account));
    return drafts.stream()
        .map(
            draft ->
                Optional.ofNullable(left.get(draft.subject().id()))
                    .filter(any -> !draft.subject().pruned())
                    .map(draft::seeing)
                    .orElse(draft))
        .toList();
  }

  /** An address that one account gives up is free for another. Two that swap both stay refused. */
  private List<Draft> afterMoves(List<Draft> drafts) {
    Set<Identity> freed = new HashSet<>();
    List<Draft> current = drafts;
    while (freed.addAll(
        current.stream().flatMap(draft -> draft.released(assumedPlan(draft).steps())).toList())) {
      current = drafts.stream().map(draft -> draft.freeing(freed)).toList();
    }
    return current;
  }
}
