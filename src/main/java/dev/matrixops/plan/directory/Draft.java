package dev.matrixops.plan.directory;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.account.Field;
import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixDirectorySpec;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.Mode;
import dev.matrixops.api.Name;
import dev.matrixops.plan.Durations;
import dev.matrixops.plan.intent.Schedule;
import java.lang.reflect.RecordComponent;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A MatrixUser as the directory wants it. Only the fields that a directory can state are compared,
 * so a lock or a logout that somebody added stays.
 */
final class Draft {
  static final String GROUPS = "groups";
  static final String ADMIN = Field.ADMIN.toString();

  private static final String OFFBOARDED = Field.OFFBOARDED.toString();
  private static final String DEACTIVATE_AFTER = Field.DEACTIVATE_AFTER.toString();
  private static final ObjectMapper JSON =
      new ObjectMapper().setDefaultPropertyInclusion(JsonInclude.Include.NON_NULL);
  private static final List<String> OWNED =
      Stream.concat(
              Stream.of(
                      Field.DISPLAY_NAME,
                      Field.THREEPIDS,
                      Field.EXTERNAL_IDS,
                      ADMIN,
                      GROUPS,
                      OFFBOARDED,
                      DEACTIVATE_AFTER)
                  .map(Object::toString),
              Stream.of(MatrixDirectorySpec.UserTemplate.class.getRecordComponents())
                  .map(RecordComponent::getName))
          .toList();

  private final DirectoryGoal goal;
  private final Name name;
  private final String userId;
  private final Optional<MatrixUser> before;
  private final ObjectNode stored;
  private final ObjectNode spec;
  private final Map<String, String> annotations = new HashMap<>();

  /** For a MatrixUser that exists. It starts as it is. */
  Draft(DirectoryGoal goal, MatrixUser user) {
    this(goal, Name.of(user), user.spec().userId(), Optional.of(user));
  }

  Draft(DirectoryGoal goal, Name name, String userId, Optional<MatrixUser> before) {
    this.goal = goal;
    this.name = name;
    this.userId = userId;
    this.before = before;
    this.stored =
        before
            .<ObjectNode>map(user -> JSON.valueToTree(user.spec()))
            .orElseGet(JSON::createObjectNode)
            .retain(OWNED);
    this.spec = JSON.createObjectNode().setAll(stored);
  }

  /** Takes the template and all that the entry says. */
  Draft describe(Listed entry) {
    clear();
    Optional.ofNullable(goal.directory().spec().template())
        .ifPresent(template -> spec.setAll(JSON.<ObjectNode>valueToTree(template)));
    entry.fields().forEach(this::set);
    annotations.put(Contract.DIRECTORY_ID, entry.id());
    annotations.put(Contract.LEFT_AT, "");
    return this;
  }

  /** Manages nothing any more, and only remembers whose account it is. */
  Draft standAside() {
    clear();
    annotations.put(Contract.LEFT_AT, "");
    return set("mode", Mode.OBSERVE);
  }

  /** Null or an empty list leaves the field out. */
  Draft set(String field, @Nullable Object value) {
    if (value == null || (value instanceof Collection<?> items && items.isEmpty())) {
      spec.remove(field);
    } else {
      spec.set(field, JSON.valueToTree(value));
    }
    return this;
  }

  /** The deactivation is written only once it is due, so that a complete read stands behind it. */
  Draft offboard() {
    Instant left =
        before
            .filter(user -> stored.has(OFFBOARDED))
            .flatMap(user -> Schedule.time(Contract.annotation(user, Contract.LEFT_AT)))
            .orElse(goal.now().truncatedTo(ChronoUnit.SECONDS));
    annotations.put(Contract.LEFT_AT, left.toString());
    spec.remove(DEACTIVATE_AFTER);
    Optional.ofNullable(goal.directory().spec().deactivateLeaversAfter())
        .flatMap(Durations::parse)
        .map(left::plus)
        .filter(due -> !due.isAfter(goal.now()))
        .ifPresent(due -> set(DEACTIVATE_AFTER, due.toString()));
    return set(OFFBOARDED, true);
  }

  /** The same for a person of whom the directory says nothing any more. */
  Draft offboardAbsent() {
    // It may have stood aside for a MatrixUser that is gone by now.
    Optional<MatrixDirectorySpec.UserTemplate> template =
        Optional.ofNullable(goal.directory().spec().template());
    spec.remove(List.of("mode", "adopt"));
    template.map(MatrixDirectorySpec.UserTemplate::mode).ifPresent(mode -> set("mode", mode));
    template.map(MatrixDirectorySpec.UserTemplate::adopt).ifPresent(adopt -> set("adopt", adopt));
    return offboard();
  }

  boolean isOffboarded() {
    return spec.path(OFFBOARDED).asBoolean();
  }

  /** Empty if the MatrixUser is like this already. */
  Optional<UserWrite> write() {
    ObjectNode changes = JSON.createObjectNode();
    for (String field : OWNED) {
      if (!spec.path(field).equals(stored.path(field))) {
        changes.set(field, spec.get(field));
      }
    }
    ObjectNode notes = JSON.createObjectNode();
    annotations.forEach(
        (key, value) -> {
          if (!before.map(user -> Contract.annotation(user, key)).orElse("").equals(value)) {
            notes.put(key, value.isEmpty() ? null : value);
          }
        });
    if (changes.isEmpty() && notes.isEmpty()) {
      return Optional.empty();
    }
    ObjectNode patch = JSON.createObjectNode();
    ObjectNode metadata = patch.putObject("metadata").set("annotations", notes);
    patch.set("spec", changes);
    if (before.isEmpty()) {
      metadata
          .put("name", name.name())
          .put("namespace", name.namespace())
          .putObject("labels")
          .put(Contract.DIRECTORY_LABEL, goal.name());
      changes
          .put("userId", userId)
          .putObject("homeserverRef")
          .put("name", goal.directory().homeserver().name());
    }
    return Optional.of(new UserWrite(effect(changes), goal.account(userId), name, before, patch));
  }

  private UserWrite.Effect effect(JsonNode changes) {
    if (changes.path(OFFBOARDED).asBoolean()) {
      return UserWrite.Effect.OFFBOARD;
    }
    if (before.isEmpty()) {
      return UserWrite.Effect.CREATE;
    }
    if (changes.hasNonNull(DEACTIVATE_AFTER)) {
      return UserWrite.Effect.DEACTIVATE;
    }
    return changes.has(OFFBOARDED) && annotations.containsKey(Contract.DIRECTORY_ID)
        ? UserWrite.Effect.RESTORE
        : UserWrite.Effect.CHANGE;
  }

  /** The API server fills in the deletion policy, so leaving it out would differ for ever. */
  private void clear() {
    spec.removeAll();
    set(Field.DELETION_POLICY.toString(), MatrixUserSpec.DeletionPolicy.RETAIN);
  }
}
