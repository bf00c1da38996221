package dev.matrixops.plan.user;

import dev.matrixops.account.Account;
import dev.matrixops.account.Attribute;
import dev.matrixops.account.Field;
import dev.matrixops.plan.Difference;
import dev.matrixops.plan.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** The one place that says what a step does to an account. */
public final class Effects {
  private Effects() {}

  static Account after(Account before, Step step) {
    List<Attribute> changes = new ArrayList<>();
    if (step instanceof Step.Create create) {
      changes.addAll(create.initial());
    } else if (step instanceof Step.Change change) {
      changes.add(change.attribute());
    } else if (step instanceof Step.Reactivate) {
      changes.add(new Attribute.Flag(Field.DEACTIVATED, false));
      changes.add(new Attribute.Flag(Field.ERASED, false));
    } else if (step instanceof Step.Deactivate) {
      step.fields().forEach(flag -> changes.add(new Attribute.Flag(flag, true)));
      changes.add(new Attribute.Identities(Field.THREEPIDS, Set.of()));
    }
    return before.with(changes);
  }

  /** The flags that the step changes, each with its old and its new value. */
  public static List<Difference> flags(Account before, Step step) {
    return after(before, step).attributes().values().stream()
        .filter(value -> value instanceof Attribute.Flag && step.fields().contains(value.field()))
        .flatMap(
            value ->
                before.contradicting(value).stream()
                    .map(old -> new Difference(value.field(), value.text(), old.text())))
        .toList();
  }
}
