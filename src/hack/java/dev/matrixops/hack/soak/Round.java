package dev.matrixops.hack.soak;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Room;
import dev.matrixops.fixture.Rule;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One of everything that the soak does. Each step begins and ends with settled servers. */
final class Round {
  private static final Duration TICK = Duration.ofMillis(200);

  /** For effects that the servers have in the background, after all is Ready. */
  private static final Duration GRACE = Duration.ofSeconds(10);

  private final Trial trial;
  private final Dice dice;
  private final Edits edits;
  private final Disruptions disruptions;
  private final int size;

  Round(Trial trial, int users) {
    this.trial = trial;
    this.dice = trial.dice;
    this.edits = trial.edits;
    this.disruptions = trial.disruptions;
    this.size = Math.max(6, users / 10);
  }

  /** By name. Each returns what it found wrong, beyond what {@link Trial#check} finds. */
  Map<String, Supplier<List<String>>> steps() {
    Map<String, Supplier<List<String>>> steps = new LinkedHashMap<>();
    steps.put("a commit with bad replies", this::commitWithBadReplies);
    steps.put("a storm", this::storm);
    steps.put("a commit while a room hangs", this::commitWhileARoomHangs);
    steps.put("a commit while the list of accounts hangs", this::commitWhileTheListHangs);
    steps.put("a commit with a kill", this::commitWithAKill);
    steps.put("drift in rooms, and rest", this::driftAndRest);
    return steps;
  }

  private List<String> commitWithBadReplies() {
    Commit commit = new Commit(trial, () -> edits.editSeveral(size));
    IntStream.range(0, size / 2).forEach(any -> disruptions.spoilAReply());
    commit.push();
    trial.awaitStatuses();
    return verdict(commit);
  }

  private List<String> commitWithAKill() {
    Commit commit = new Commit(trial, () -> edits.editSeveral(size));
    int writes = trial.servers.writes().size() + 1 + dice.below(size);
    commit.push();
    Trial.retry(
        GRACE, () -> trial.servers.writes().size() < writes ? trial.unsettled() : List.of());
    disruptions.kill();
    return verdict(commit);
  }

  private List<String> commitWhileARoomHangs() {
    List<Room> stuck = trial.rooms.versions(dice.pick(Rooms.ALIASES));
    return commitWhileHanging(
        call -> stuck.stream().anyMatch(room -> call.path().contains(room.id())), stuck);
  }

  private List<String> commitWhileTheListHangs() {
    return commitWhileHanging(call -> call.path().endsWith("/users"), List.of());
  }

  /** All that the plan takes away must be gone before the first held request has timed out. */
  private List<String> commitWhileHanging(Predicate<Call> held, List<Room> excused) {
    Commit commit = new Commit(trial, () -> edits.restrictSeveral(size));
    trial.chaos.add(
        "commits: restrictions beside a hang", commit.pendingRestrictions(excused).size());
    Rule hang = disruptions.hold(held);
    // A room that no manifest names is not read.
    Trial.retry(GRACE, () -> hang.hits() > 0 ? List.of() : List.of("no request yet"));
    commit.push();
    List<String> found = new ArrayList<>();
    Trial.retry(hang.untilTimeout(), () -> commit.pendingRestrictions(excused))
        .forEach(pending -> found.add(pending + " waited for a request that hangs"));
    found.addAll(verdict(commit));
    return found;
  }

  private List<String> verdict(Commit commit) {
    return trial.settle() ? Trial.retry(GRACE, commit::mismatches) : List.of();
  }

  /** Edits that overtake each other, among drift and faults. No plan could foretell these. */
  private List<String> storm() {
    // Synapse copies and rewrites the levels in an upgrade, so no write may be under way.
    trial.meddling.upgrade(dice.pick(Rooms.ALIASES), edits.everybody());
    int ticks = 6 * size;
    int outageAt = dice.below(ticks - 10);
    int killAt = ticks / 3 + dice.below(ticks / 2);
    long start = System.nanoTime();
    for (int tick = 0; tick < ticks; tick++) {
      if (tick == outageAt) {
        disruptions.beginOutage();
      } else if (tick == outageAt + 10) {
        disruptions.endOutage();
      }
      if (tick == killAt) {
        disruptions.kill();
      }
      edits.editOne();
      if (dice.oneIn(3)) {
        trial.meddling.meddleWith(edits.anybody());
      }
      if (dice.oneIn(5)) {
        disruptions.spoilAReply();
      }
      if (dice.oneIn(20)) {
        disruptions.hangARead();
      }
      LockSupport.parkNanos(start + TICK.toNanos() * (tick + 1) - System.nanoTime());
    }
    trial.settle();
    return List.of();
  }

  private List<String> driftAndRest() {
    IntStream.range(0, size).forEach(any -> trial.meddling.meddleInARoom(edits.anybody()));
    if (!trial.settle()) {
      return List.of();
    }
    // A repair shows on the servers before its status is written.
    trial.awaitSweeps(1);
    return writesDuring(() -> trial.awaitSweeps(3));
  }

  /** What is written to the servers and to Kubernetes while this runs. */
  List<String> writesDuring(Runnable rest) {
    Set<Call> earlier = new HashSet<>(trial.servers.writes());
    Set<String> versions = trial.manifests.versions();
    rest.run();
    return Stream.concat(
            trial.servers.writes().stream()
                .filter(call -> !earlier.contains(call))
                .map(call -> call.method() + " " + call.path()),
            trial.manifests.versions().stream().filter(version -> !versions.contains(version)))
        .map(write -> "written at rest: " + write)
        .toList();
  }
}
