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

  default Optional<Condition> ready() {
    List<Condition> all = requireNonNullElse(conditions(), List.of());
    return all.stream().filter(condition -> condition.type().equals(Condition.READY)).findFirst();
  }

  default boolean reports(Reason reason) {
    return ready().filter(ready -> ready.reason().equals(reason.text())).isPresent();
  }
}
