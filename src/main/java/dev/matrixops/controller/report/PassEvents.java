package dev.matrixops.controller.report;

import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.cluster.Events;
import dev.matrixops.plan.Difference;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** What one pass did and found, from which its Events are made. */
public final class PassEvents {
  public static final String CLEANUP_SKIPPED = "CleanupSkipped";

  /** These change with time or with a Secret, not because somebody meddled. */
  private static final Set<Field> UPKEEP =
      Set.of(Field.PASSWORD, Field.ACCESS_TOKEN, Field.DEVICES, Field.PURGE_MEDIA);

  private final Set<Field> expected = EnumSet.copyOf(UPKEEP);
  private final Set<Field> written = EnumSet.noneOf(Field.class);
  private final List<Events.Note> notes = new ArrayList<>();
  private final List<Difference> changes = new ArrayList<>();

  private String account = "";
  private boolean created;
  private boolean deactivated;
  private List<Difference> unrepaired = List.of();

  PassEvents() {}

  public void about(UserId id) {
    account = id.toString();
  }

  /** Takes a room's alias or ID. */
  public void about(String room) {
    account = room;
  }

  public void changed(Collection<Difference> made) {
    changes.addAll(made);
  }

  public void created() {
    created = true;
  }

  public void adopted() {
    notes.add(new Events.Note(false, "Adopted", "Took over " + account + "."));
  }

  public void deactivated() {
    deactivated = true;
  }

  /** Says that the field is to change in this pass although the spec has not, which is no drift. */
  public void expect(Field field) {
    expected.add(field);
  }

  boolean isExpected(Field field) {
    return expected.contains(field) && !UPKEEP.contains(field);
  }

  public void wrote(Collection<Field> fields) {
    written.addAll(fields);
  }

  public void tell(String reason, String message) {
    notes.add(new Events.Note(false, reason, message));
  }

  public void warn(String reason, String message) {
    notes.add(new Events.Note(true, reason, message));
  }

  public void leftUnrepaired(List<Difference> differences) {
    unrepaired = differences;
  }

  List<Difference> unrepaired() {
    return unrepaired;
  }

  /** What was written to make the account match, as opposed to upkeep. */
  List<Field> repairs() {
    return written.stream().filter(field -> !expected.contains(field)).toList();
  }

  List<Events.Note> notes(boolean drift, Provenance provenance) {
    List<Events.Note> all = new ArrayList<>(notes);
    Set<Field> rest = EnumSet.noneOf(Field.class);
    rest.addAll(written);
    if (created) {
      rest.remove(Field.USER_ID);
      all.add(
          new Events.Note(
              false,
              "Created",
              "Created "
                  + account
                  + (rest.isEmpty() ? "." : " with " + Field.list(rest) + ".")
                  + values(rest, provenance)));
      return all;
    }
    if (deactivated) {
      all.add(
          take(
              rest,
              List.of(Field.DEACTIVATED, Field.ERASED, Field.PURGE_MEDIA, Field.ACCESS_TOKEN),
              "Deactivated",
              "Deactivated " + account + ": ",
              provenance));
    }
    if (drift && !Collections.disjoint(rest, repairs())) {
      all.add(
          take(
              rest,
              repairs(),
              "DriftCorrected",
              "Undid a change to " + account + ": ",
              provenance));
    }
    if (!rest.isEmpty()) {
      all.add(take(rest, written, "Updated", "Updated " + account + ": ", provenance));
    }
    return all;
  }

  /** The old and new values among these fields, and who asked for them. */
  private String values(Collection<Field> fields, Provenance provenance) {
    String text =
        Provenance.changes(
            changes.stream().filter(change -> fields.contains(change.field())).toList());
    return " " + provenance.sentence() + (text.isEmpty() ? "" : " Changed " + text + ".");
  }

  private Events.Note take(
      Set<Field> rest,
      Collection<Field> wanted,
      String reason,
      String lead,
      Provenance provenance) {
    List<Field> taken = rest.stream().filter(wanted::contains).toList();
    taken.forEach(rest::remove);
    return new Events.Note(
        false, reason, lead + Field.list(taken) + "." + values(taken, provenance));
  }
}
