package dev.matrixops.controller.matrixroom;

import static java.util.Objects.requireNonNullElse;

import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.authority.Refusals;
import dev.matrixops.controller.homeserver.Connection;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.observe.rooms.RoomCache;
import dev.matrixops.observe.rooms.RoomReader;
import dev.matrixops.plan.Plan;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.matrixroom.MatrixRoomPlan;
import dev.matrixops.plan.matrixroom.MatrixRoomPlanner;
import dev.matrixops.plan.matrixroom.Placing;
import dev.matrixops.plan.matrixroom.RoomEvidence;
import dev.matrixops.plan.matrixroom.RoomGoal;
import dev.matrixops.plan.matrixroom.RoomWrite;
import dev.matrixops.plan.rooms.RoomLookup;
import dev.matrixops.plan.user.UserFacts;
import dev.matrixops.room.MemberAccount;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import java.time.Clock;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/** What one pass over a MatrixRoom has read, and the plan that follows from it. */
final class RoomLook {
  private final Pass<MatrixRoom> pass;
  private final RoomGoal goal;
  private final Connection connection;
  private final RoomMemory memory;
  private final RoomCache cache;
  private final Clock clock;
  private final Map<UserId, MemberAccount> accounts = new HashMap<>();

  /** The accounts that could not be read, and why. Nothing is done to them. */
  final Map<UserId, Refusal> unread = new LinkedHashMap<>();

  private Function<String, RoomLookup> rooms;
  private Optional<UserFacts.Avatar> avatar = Optional.empty();

  RoomLook(
      Pass<MatrixRoom> pass,
      RoomGoal goal,
      Connection connection,
      RoomMemory memory,
      RoomCache cache,
      Clock clock) {
    this.pass = pass;
    this.goal = goal;
    this.connection = connection;
    this.memory = memory;
    this.cache = cache;
    this.clock = clock;
    this.rooms = reader();
  }

  /** Forgets the rooms, so that they are read again. */
  void refresh() {
    rooms = reader();
  }

  MatrixRoomPlan plan() {
    return MatrixRoomPlanner.plan(goal, evidence());
  }

  /** Whether the step is still due, going by the MatrixUsers and the account as they are now. */
  Optional<RoomWrite> confirm(RoomWrite step, Placing placing) {
    UserId user = RoomWrite.userOf(step).orElseThrow();
    if (!step.takesAway() && goal.isLocal(user)) {
      read(user);
    }
    return replan(step, placing);
  }

  /** The same without reading the account again. */
  Optional<RoomWrite> replan(RoomWrite step, Placing placing) {
    UserId user = RoomWrite.userOf(step).orElseThrow();
    return MatrixRoomPlanner.planFor(user, goal, evidence(), placing).stream()
        .filter(due -> due.stage() == step.stage() && due.roomId().equals(step.roomId()))
        .findFirst();
  }

  /**
   * Reads the accounts that the plan has only assumed, and returns whether there was time for all.
   * One that is about to get something is read right before that instead.
   */
  boolean readAccounts(MatrixRoomPlan plan, BooleanSupplier outOfTime) {
    int known = memory.appService.size();
    for (UserId id : MatrixRoomPlanner.assumedAccounts(goal, plan)) {
      boolean unlisted = plan.unlisted().contains(id.toString());
      if (unlisted && !memory.appService.containsKey(id)) {
        // Reading the room may have used up the time, and would do so in every pass.
        if (memory.appService.size() > known && outOfTime.getAsBoolean()) {
          return false;
        }
        readUnlisted(id);
      } else if (!unlisted && !accounts.containsKey(id) && plan.standing() == Plan.Standing.ASIDE) {
        read(id);
      }
    }
    if (plan.standing() == Plan.Standing.CREATE) {
      goal.owners().stream()
          .filter(goal::isLocal)
          .filter(owner -> !accounts.containsKey(owner))
          .forEach(this::read);
    }
    return true;
  }

  int accountsRead() {
    return accounts.size();
  }

  void saw(UserFacts.Avatar image) {
    avatar = Optional.of(image);
  }

  /** What a sweep would find now, so that it wakes the resource only for news. */
  int digest() {
    return MatrixRoomPlanner.plan(goal, memory.evidence(rooms)).digest(goal.operator());
  }

  private RoomEvidence evidence() {
    return new RoomEvidence(
        rooms,
        id -> Optional.ofNullable(accounts.get(id)).or(() -> memory.account(id)),
        avatar,
        RoomEvidence.ANY_VERSION);
  }

  private MemberAccount read(UserId id) {
    MemberAccount account = connection.backend().synapse().directory().account(id);
    accounts.put(id, account);
    return account;
  }

  /** An account that Synapse fails to read keeps nobody else in the room. */
  private void readUnlisted(UserId id) {
    try {
      memory.appService.put(id, read(id).appService());
    } catch (SynapseException e) {
      if (!(e.failure() instanceof SynapseFailure.Broken)) {
        throw e;
      }
      Refusal why = Refusals.inPart(e.failure());
      unread.put(
          id, new Refusal(why.reason(), id + " could not be read. " + why.message(), why.retry()));
    }
  }

  /** A removal that is due waits for no other room, such as a parent. */
  private Function<String, RoomLookup> reader() {
    Instant now = clock.instant();
    RoomReader patient = connection.rooms(cache, now, RoomReader.Patience.until(pass::isInTheWay));
    if (!memory.hasConfirmed() || goal.resource().status().removalHold() != null) {
      return patient::look;
    }
    RoomReader hasty = connection.rooms(cache, now, RoomReader.Patience.NONE);
    return name -> {
      RoomLookup lookup = hasty.look(name);
      return lookup instanceof RoomLookup.Unread unread
              && unread.slow()
              && mayBeOwn(unread.subject())
          ? patient.look(name)
          : lookup;
    };
  }

  /** Any alias but a parent's may lead to this room, and be some member's claim to a place. */
  private boolean mayBeOwn(String name) {
    return name.startsWith("#")
        ? !requireNonNullElse(goal.spec().parents(), List.of()).contains(name)
        : memory.versions.contains(name) || name.equals(goal.resource().status().roomId());
  }
}
