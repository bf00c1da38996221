package dev.matrixops.preview;

import dev.matrixops.account.Account;
import dev.matrixops.account.Identity;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Mode;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.authority.Backend;
import dev.matrixops.bulk.Bulk;
import dev.matrixops.observe.rooms.RoomReader;
import dev.matrixops.observe.user.AvatarReader;
import dev.matrixops.observe.user.SessionReader;
import dev.matrixops.observe.user.UserReader;
import dev.matrixops.plan.Claim;
import dev.matrixops.plan.Observation;
import dev.matrixops.plan.Ownership;
import dev.matrixops.plan.Plan;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.Step;
import dev.matrixops.plan.intent.Intent;
import dev.matrixops.plan.pass.Access;
import dev.matrixops.plan.rooms.RoomFacts;
import dev.matrixops.plan.rooms.RoomLookup;
import dev.matrixops.plan.rooms.RoomRequest;
import dev.matrixops.plan.user.Departures;
import dev.matrixops.plan.user.Progress;
import dev.matrixops.plan.user.UserFacts;
import dev.matrixops.plan.user.UserFacts.Part;
import dev.matrixops.plan.user.UserGoal;
import dev.matrixops.plan.user.UserPlan;
import dev.matrixops.plan.user.UserPlanner;
import dev.matrixops.plan.user.UserStep;
import dev.matrixops.synapse.Server;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * What would become of the MatrixUsers. The operator takes them one at a time and tries again, so
 * this is the state in which it would end, with what they do to each other.
 */
record UserPreview(
    Backend backend,
    Server server,
    AvatarReader avatars,
    Function<String, RoomLookup> rooms,
    RoomReader reader,
    Removals removals,
    StatedCredentials credentials,
    Clock clock,
    Bulk bulk) {
  private static final String ASSUMED_OWNER =
      "Assumes that this resource manages the account already. If not, it needs adopt: true.";

  /** {@code outcomes} gets the account of each resource that will have one, as it will be. */
  List<Entry> of(
      List<Admitted<MatrixUser>> users,
      Function<Subject<?>, List<MatrixUser>> rivals,
      Map<Name, Account> outcomes) {
    List<Draft> observed =
        bulk.map(
            "accounts", users, admitted -> observe(admitted, rivals.apply(admitted.subject())));
    Duplicates.requireDistinctIdentities(observed);
    List<Draft> drafts = bulk.map("plans", afterMoves(afterDeletions(observed)), this::complete);
    List<Optional<Refusal>> names = bulk.map("names", drafts, this::nameRefused);

    Deactivations deactivations = new Deactivations();
    // The pruned resources come first. One that would wait for approval keeps its account.
    Map<UserId, MatrixUser> staying = new HashMap<>();
    List<Entry> entries = new ArrayList<>();
    List<MatrixUser> departing =
        drafts.stream()
            .map(draft -> draft.subject().resource())
            .filter(Departures::isPending)
            .toList();
    for (int i = 0; i < drafts.size(); i++) {
      Draft draft = drafts.get(i);
      Optional<Refusal> barred = names.get(i).or(() -> conflict(draft, staying));
      Entry entry =
          barred
              .map(why -> Entry.refused(draft.subject(), why))
              .or(
                  () ->
                      heldOffboarding(draft, departing)
                          .map(why -> Entry.refused(draft.subject(), why)))
              .orElseGet(() -> entry(draft, deactivations));
      if (draft.subject().pruned() && entry.refusal().isPresent()) {
        staying.put(draft.subject().id(), draft.subject().resource());
      }
      UserPlan plan = draft.plan();
      if (barred.isEmpty() && plan.standing() != Plan.Standing.ASIDE) {
        plan.outcome()
            .ifPresent(account -> outcomes.put(Name.of(draft.subject().resource()), account));
      }
      entries.add(entry);
    }
    return entries;
  }

  private Optional<Refusal> heldOffboarding(Draft draft, List<MatrixUser> departing) {
    MatrixUser user = draft.subject().resource();
    Access.Granted access = draft.goal().access();
    return Departures.counts(draft.goal(), draft.facts())
        ? removals.hold(
            Departures.batch(user, access, departing),
            user.status().removalHold(),
            access.homeserver(),
            draft.seen().time())
        : Optional.empty();
  }

  private Entry entry(Draft draft, Deactivations deactivations) {
    UserPlan plan = draft.plan();
    Optional<Refusal> held = Optional.empty();
    for (UserStep.Write write : plan.steps(UserStep.Write.class).toList()) {
      if (write.step() instanceof Step.Deactivate deactivate) {
        held = deactivations.hold(draft, deactivate);
        plan =
            held.isPresent()
                ? UserPlanner.plan(draft.goal(), draft.facts(), Progress.NONE.failing(write))
                : plan;
      }
    }
    boolean assumed =
        !credentials.knowsOwners() && draft.goal().terms().claim() instanceof Claim.Held;
    boolean writes = plan.steps().stream().anyMatch(planned -> planned.step().writes());
    return new UserEntries(credentials)
        .of(
            draft,
            plan,
            held.or(plan::refusal),
            assumed && writes ? List.of(ASSUMED_OWNER) : List.of());
  }

  private Draft observe(Admitted<MatrixUser> admitted, List<MatrixUser> rivals) {
    MatrixUser user = admitted.subject().resource();
    Access.Granted alone = admitted.access();
    var access =
        new Access.Granted(
            alone.homeserver(),
            alone.id(),
            alone.grant(),
            alone.mode(),
            Stream.concat(alone.others().stream(), rivals.stream()).toList(),
            alone.listings());
    Observation seen =
        new UserReader(backend, clock).account(access.id(), access.terms(user, server.authority()));
    Intent intent = new Intent(server.authority(), backend.providers(), seen.time());
    return complete(
        new Draft(
            admitted.subject(),
            UserGoal.of(user, access, intent, server.admin(), seen),
            UserFacts.of(user, seen)));
  }

  /** Carries out the reads of the plan, as far as they can be. */
  private Draft complete(Draft begun) {
    Draft draft = begun;
    while (true) {
      Draft current = draft;
      UserPlan plan = current.plan();
      Optional<UserFacts> more =
          plan.steps(UserStep.Read.class)
              .map(
                  read -> read(read.part(), current, plan).map(facts -> facts.knowing(read.part())))
              .filter(Optional::isPresent)
              .findFirst()
              .orElse(Optional.empty());
      if (more.isPresent()) {
        draft = current.with(more.get());
      } else if (assumesOwner(current, plan)) {
        draft = current.holding();
      } else {
        return current;
      }
    }
  }

  private Optional<UserFacts> read(Part part, Draft draft, UserPlan plan) {
    UserFacts facts = draft.facts();
    return switch (part) {
      case HOLDERS, DEVICES, UPLOADS, STILL_ACTIVE ->
          Optional.of(
              facts.with(
                  new UserReader(backend, clock).add(part, draft.goal().desired(), facts.seen())));
      case AVATAR -> Optional.of(avatars.read(draft.goal(), facts, any -> {}));
      case SESSIONS, PUSHERS ->
          Optional.of(new SessionReader(backend).read(part, draft.goal().id(), facts));
      case KEYS ->
          draft
              .goal()
              .signing()
              .map(
                  goal ->
                      facts.with(
                          facts
                              .signing()
                              .with(backend.synapse().keys().of(goal.id(), goal.deviceId()))));
      case SECRET_STORAGE -> Optional.empty();
      case MANAGED_ROOMS -> {
        RoomRequest request = draft.goal().rooms(facts);
        yield Optional.of(
            facts.with(
                facts
                    .leaver()
                    .withRooms(request.toLeave(reader.candidates(request.policy()), rooms))));
      }
      case ROOMS, FRESH_ROOMS, SLOW_ROOMS ->
          Optional.of(
              facts.with(
                  RoomFacts.of(draft.goal().rooms(facts).lookUp(rooms)), facts.placements()));
      case PASSWORD, TOKENS, TOKEN_VALIDITY, OWN_TOKENS -> credentials.read(part, draft, plan);
    };
  }

  /** Without a cluster, every edit of a managed account would otherwise be refused. */
  private boolean assumesOwner(Draft draft, UserPlan plan) {
    return !credentials.knowsOwners()
        && !(draft.goal().terms().claim() instanceof Claim.Held)
        && plan.account()
            .refusal()
            .filter(why -> why.reason() == Reason.ADOPTION_REQUIRED)
            .isPresent();
  }

  private Optional<Refusal> nameRefused(Draft draft) {
    UserId id = draft.subject().id();
    if (draft.seen().account().isPresent() || draft.plan().standing() != Plan.Standing.CREATE) {
      return Optional.empty();
    }
    return backend
        .synapse()
        .usernames()
        .objection(id)
        .map(
            words ->
                new Refusal(
                    Reason.REJECTED,
                    "Synapse would not create " + id + " (" + words + "). Choose another name."));
  }

  private static Optional<Refusal> conflict(Draft draft, Map<UserId, MatrixUser> staying) {
    MatrixUser holder = staying.get(draft.subject().id());
    Access.Granted access = draft.goal().access();
    return holder == null || draft.subject().pruned() || access.mode() != Mode.ENFORCE
        ? Optional.empty()
        : Ownership.conflict(
            draft.subject().resource(), access.id(), access.grant(), List.of(holder));
  }

  /** A resource that is renamed finds the account as the old one's deletion policy left it. */
  private static List<Draft> afterDeletions(List<Draft> drafts) {
    Map<UserId, Account> left = new HashMap<>();
    drafts.stream()
        .filter(draft -> draft.subject().pruned())
        .flatMap(draft -> draft.plan().outcome().stream())
        .forEach(account -> left.put(account.id(), account));
    return drafts.stream()
        .map(
            draft -> {
              Account found = left.get(draft.subject().id());
              return found == null || draft.subject().pruned()
                  ? draft
                  : draft.with(draft.facts().with(draft.seen().with(found)));
            })
        .toList();
  }

  /** An address that one account gives up is free for another. Two that swap both stay refused. */
  private static List<Draft> afterMoves(List<Draft> drafts) {
    Set<Identity> freed = new HashSet<>();
    List<Draft> current = drafts;
    while (freed.addAll(current.stream().flatMap(Draft::released).toList())) {
      current = drafts.stream().map(draft -> draft.freeing(freed)).toList();
    }
    return current;
  }
}
