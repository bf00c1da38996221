package dev.matrixops.plan.matrixroom;

import dev.matrixops.account.Field;
import dev.matrixops.api.MatrixRoomSpec;
import dev.matrixops.api.MatrixUserStatus;
import dev.matrixops.api.Reason;
import dev.matrixops.plan.Difference;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.rooms.RoomLookup;
import dev.matrixops.room.RoomState;
import dev.matrixops.room.Setting;
import dev.matrixops.room.StateEvent;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The steps for a room's settings, and for its place in spaces. */
final class SettingSteps {
  private static final String MEGOLM = "m.megolm.v1.aes-sha2";
  private static final String RESTRICTED = "restricted";
  private static final int KNOCK_SINCE = 7;
  private static final int RESTRICTED_SINCE = 8;

  private final RoomGoal goal;
  private final MatrixRoomSpec spec;
  private final RoomEvidence evidence;
  private final RoomLookup.Found found;
  private final RoomState room;
  private final Findings findings;

  SettingSteps(RoomGoal goal, RoomEvidence evidence, RoomLookup.Found found, Findings findings) {
    this.goal = goal;
    this.spec = goal.spec();
    this.evidence = evidence;
    this.found = found;
    this.room = found.room();
    this.findings = findings;
  }

  /** {@code older} are the rooms that this one has replaced. */
  void plan(List<RoomLookup.Found> older) {
    ParentSteps parents = new ParentSteps(goal, evidence, found, findings);
    parents.plan();
    if (spec.joinRule() != null) {
      joinRule(spec.joinRule(), parents.waysIn());
    }
    older.forEach(version -> close(version, parents));
    set(
        Setting.HISTORY_VISIBILITY,
        spec.historyVisibility() == null
            ? null
            : spec.historyVisibility().name().toLowerCase(Locale.ROOT));
    boolean encrypted = !room.settings().get(Setting.ENCRYPTION).isEmpty();
    if (Boolean.TRUE.equals(spec.encrypted()) && !encrypted) {
      attempt(Setting.ENCRYPTION.event(MEGOLM), new Difference(Field.ENCRYPTED, "true", "false"));
    } else if (Boolean.FALSE.equals(spec.encrypted()) && encrypted) {
      fixed(
          new Difference(Field.ENCRYPTED, "false", "true"),
          "Encryption cannot be switched off. Set spec.encrypted: true, or leave it out.");
    }
    set(Setting.NAME, spec.name());
    set(Setting.TOPIC, spec.topic());
    if (spec.avatar() != null) {
      set(
          Setting.AVATAR,
          evidence
              .avatar()
              // Until the image is uploaded, its name stands for its URL.
              .map(image -> image.url().orElse(image.source()))
              .or(
                  () ->
                      Optional.ofNullable(goal.resource().status().avatar())
                          .map(MatrixUserStatus.UploadedAvatar::url))
              .orElse(null));
    }
    boolean space = room.settings().space();
    if (space != (spec.type() == MatrixRoomSpec.Type.SPACE)) {
      String actual = space ? "Space" : "Room";
      fixed(
          new Difference(Field.TYPE, space ? "Room" : "Space", actual),
          "The type of a room cannot be changed. Re-create the resource with type: "
              + actual
              + ".");
    }
    goal.owners().stream()
        .filter(owner -> room.power().of(owner) < room.power().toChange())
        .forEach(
            owner ->
                findings.note(
                    "Owners are made at the creation of a room, so these are none: ", owner, "."));
  }

  /** For a room that the resource has created, whose alias is what makes it a managed one. */
  void keepAlias() {
    String claimed = room.settings().get(Setting.ALIAS);
    if (claimed.isEmpty()
        || (!claimed.equals(spec.room())
            && found.doubt().isEmpty()
            && !goal.policy().manages(room))) {
      Set<String> others = new TreeSet<>(room.otherAliases());
      room.alias().ifPresent(others::add);
      attempt(
          new StateEvent(
              Setting.ALIAS.eventType(),
              "",
              Map.of(Setting.ALIAS.key(), spec.room(), "alt_aliases", List.copyOf(others))),
          new Difference(Field.ROOM, spec.room(), claimed));
    }
  }

  private void joinRule(MatrixRoomSpec.JoinRule wanted, NavigableSet<String> waysIn) {
    String rule =
        wanted == MatrixRoomSpec.JoinRule.PARENTS
            ? RESTRICTED
            : wanted.name().toLowerCase(Locale.ROOT);
    String actual = room.settings().get(Setting.JOIN_RULE);
    int since = rule.equals(RESTRICTED) ? RESTRICTED_SINCE : rule.equals("knock") ? KNOCK_SINCE : 0;
    if (room.settings().version() < since) {
      fixed(
          new Difference(Field.JOIN_RULE, rule, actual),
          "That joinRule needs room version " + since + ". Upgrade the room, or choose another.");
    } else if (!rule.equals(RESTRICTED)) {
      set(Setting.JOIN_RULE, rule);
    } else if (actual.equals(RESTRICTED) && waysIn.equals(room.door().membersOf())) {
      return;
    } else if (waysIn.isEmpty()) {
      set(Setting.JOIN_RULE, "invite");
    } else {
      List<Map<String, String>> allow =
          waysIn.stream().map(id -> Map.of("type", "m.room_membership", "room_id", id)).toList();
      attempt(
          new StateEvent(
              Setting.JOIN_RULE.eventType(),
              "",
              Map.of(Setting.JOIN_RULE.key(), rule, "allow", allow)),
          new Difference(
              Field.JOIN_RULE,
              rule + " to " + String.join(", ", waysIn),
              actual.equals(rule)
                  ? rule + " to " + Findings.some(new TreeSet<>(room.door().membersOf()))
                  : actual));
    }
  }

  /**
   * An older version has the history, so it lets in nobody whom the spec keeps out. It is never
   * opened again, so a misspelt parent closes nothing.
   */
  private void close(RoomLookup.Found version, ParentSteps parents) {
    RoomState.Door door = version.room().door();
    MatrixRoomSpec.JoinRule rule = spec.joinRule();
    boolean admitsOthers =
        rule == MatrixRoomSpec.JoinRule.PARENTS
            ? parents.areAllKnown() && !parents.waysIn().containsAll(door.membersOf())
            : door.isOpenToSome();
    if (rule != null
        && rule != MatrixRoomSpec.JoinRule.PUBLIC
        && (door.everybody() || admitsOthers)) {
      setInOlder(version, Setting.JOIN_RULE, "invite");
    }
    if (spec.historyVisibility() != null
        && spec.historyVisibility() != MatrixRoomSpec.HistoryVisibility.WORLD_READABLE
        && version.room().settings().get(Setting.HISTORY_VISIBILITY).equals("world_readable")) {
      setInOlder(version, Setting.HISTORY_VISIBILITY, "shared");
    }
  }

  private void setInOlder(RoomLookup.Found version, Setting setting, String wanted) {
    String where = " in the older version " + version.room().id();
    String actual = version.room().settings().get(setting);
    attempt(
        version,
        setting.event(wanted),
        new Difference(setting.field(), wanted + where, actual + where));
  }

  private void set(Setting setting, @Nullable String wanted) {
    String actual = room.settings().get(setting);
    if (wanted != null && !wanted.equals(actual)) {
      attempt(setting.event(wanted), new Difference(setting.field(), wanted, actual));
    }
  }

  private void attempt(StateEvent event, Difference change) {
    attempt(found, event, change);
  }

  private void attempt(RoomLookup.Found in, StateEvent event, Difference change) {
    findings.attempt(
        new RoomWrite.SetState(in.room().id(), event, change),
        in,
        in.room().settings().levelFor(event.type()),
        "change",
        change.field());
  }

  private void fixed(Difference difference, String why) {
    findings.differences.add(difference);
    findings.refuse(new Refusal(Reason.REJECTED, why));
  }
}
