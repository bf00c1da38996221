package dev.matrixops.api;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What the status of every kind has. */
public interface ResourceStatus {
  @Nullable Long observedGeneration();

  @Nullable String lastHandledReconcileAt();

  @Nullable List<Condition> conditions();

  /** The differences that are not being repaired. */
  default @Nullable List<AccountStatus.Drift> drift() {
    return null;
  }

  default AccountStatus.@Nullable LastDrift lastDrift() {
    return null;
  }

  default Optional<Condition> ready() {
    for (Condition condition : requireNonNullElse(conditions(), List.<Condition>of())) {
      if (condition.type().equals(Condition.READY)) {
        return Optional.of(condition);
      }
    }
    return Optional.empty();
  }

  default boolean reports(Reason reason) {
    return reason.text().equals(ready().map(Condition::reason).orElse(null));
  }
}
