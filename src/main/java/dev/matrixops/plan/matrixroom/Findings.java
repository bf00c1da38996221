package dev.matrixops.plan.matrixroom;

import dev.matrixops.api.Reason;
import dev.matrixops.plan.Difference;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.rooms.OperatorAccess;
import dev.matrixops.plan.rooms.RoomLookup;
import dev.matrixops.plan.rooms.RoomStep;
import dev.matrixops.room.RoomState;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Collects a room's plan. What holds for many accounts is said once. */
public final class Findings {
  private static final int NAMED = 5;

  final Set<RoomWrite> steps = new LinkedHashSet<>();
  final Set<Difference> differences = new LinkedHashSet<>();
  final SortedSet<String> unlisted = new TreeSet<>();
  boolean partial;

  private final RoomGoal goal;
  private final List<Refusal> refusals = new ArrayList<>();
  private final Map<Sentence, SortedSet<String>> sentences = new LinkedHashMap<>();

  /** The words around some names. Without a reason it is only a note. */
  private record Sentence(Optional<Reason> reason, String before, String after) {}

  Findings(RoomGoal goal) {
    this.goal = goal;
  }

  /** The first few, and how many more there are. */
  public static String some(Collection<?> names) {
    return names.stream().limit(NAMED).map(Object::toString).collect(Collectors.joining(", "))
        + (names.size() > NAMED ? " and " + (names.size() - NAMED) + " more" : "");
  }

  void refuse(Refusal refusal) {
    refusals.add(refusal);
  }

  /** For a failed read that may hide somebody who is unlisted. */
  void missed(Refusal why) {
    partial = true;
    refuse(why);
  }

  void refuse(Reason reason, String before, Object name, String after) {
    say(new Sentence(Optional.of(reason), before, after), name);
  }

  void note(String before, Object name, String after) {
    say(new Sentence(Optional.empty(), before, after), name);
  }

  /**
   * Plans the step if the operator has this level in the room, or may get it.
   *
   * @param task completes "The operator cannot", and is followed by {@code name}
   */
  boolean attempt(RoomWrite step, RoomLookup.Found room, long needed, String task, Object name) {
    step.difference().ifPresent(differences::add);
    var access = new OperatorAccess(room, goal.operator(), goal.policy().takesAdmin());
    String id = room.room().id();
    String where = room.room().alias().orElse(id);
    Optional<Set<RoomStep.Kind>> way = access.wayTo(needed);
    if (way.isEmpty()) {
      if (room.room().presence(goal.operator()) == RoomState.Presence.INVITED) {
        // Clients offer to promote members only.
        steps.add(new RoomWrite.Prepare(RoomStep.Kind.ENTER, id, where));
      }
      refuse(
          Reason.ROOM_NOT_PERMITTED,
          "The operator cannot " + task + " ",
          name,
          " in "
              + where
              + ". "
              + (needed > room.room().highestLevel()
                  ? "That takes level "
                      + needed
                      + ", which no member has."
                      + (step.takesAway() ? " List or tolerate them, or have them step down." : "")
                  : access.remedy(needed)));
      return false;
    }
    way.get().stream().sorted().forEach(kind -> steps.add(new RoomWrite.Prepare(kind, id, where)));
    steps.add(step);
    return true;
  }

  List<Refusal> refusals() {
    List<Refusal> all = new ArrayList<>(refusals);
    sentences.forEach(
        (sentence, names) ->
            sentence
                .reason()
                .ifPresent(reason -> all.add(new Refusal(reason, text(sentence, names)))));
    return all;
  }

  List<String> notes() {
    return sentences.entrySet().stream()
        .filter(entry -> entry.getKey().reason().isEmpty())
        .map(entry -> text(entry.getKey(), entry.getValue()))
        .toList();
  }

  private void say(Sentence sentence, Object name) {
    sentences.computeIfAbsent(sentence, any -> new TreeSet<>()).add(name.toString());
  }

  private static String text(Sentence sentence, SortedSet<String> names) {
    return sentence.before() + some(names) + sentence.after();
  }
}
