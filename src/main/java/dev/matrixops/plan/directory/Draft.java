package dev.matrixops.plan.directory;

import static dev.matrixops.api.MatrixUserSpec.DeletionPolicy.RETAIN;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.account.Field;
import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixDirectorySpec;
import dev.matrixops.api.MatrixUser;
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
  private static final String THREEPIDS = Field.THREEPIDS.toString();
  private static final String DELETION_POLICY = Field.DELETION_POLICY.toString();

  /** The fields of a template that bear on a leaver. */
  private static final List<String> LEAVING =
      List.of("mode", "adopt", "purgeMedia", DELETION_POLICY);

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
        before.map(user -> SpecJson.fields(user.spec())).orElseGet(SpecJson::empty).retain(OWNED);
    this.spec = SpecJson.empty().setAll(stored);
  }

  /** Takes the template and all that the entry says. */
  Draft describe(Listed entry) {
    spec.removeAll().setAll(template());
    entry.fields().forEach(this::set);
    annotations.put(Contract.LEFT_AT, "");
    return identify(entry.id());
  }

  /**
   * Leaving the field out would leave the last address with the account, and its next owner could
   * reset the password.
   */
  Draft dropUnlistedAddresses() {
    if (stored.has(THREEPIDS) && !spec.has(THREEPIDS)) {
      spec.putArray(THREEPIDS);
    }
    return this;
  }

  /** Manages nothing any more, and only remembers whose account it is. */
  Draft standAside() {
    spec.removeAll();
    annotations.put(Contract.LEFT_AT, "");
    return set(DELETION_POLICY, RETAIN).set("mode", Mode.OBSERVE);
  }

  /** Null or an empty list leaves the field out. */
  Draft set(String field, @Nullable Object value) {
    if (value == null || (value instanceof Collection<?> items && items.isEmpty())) {
      spec.remove(field);
    } else {
      spec.set(field, SpecJson.value(value));
    }
    return this;
  }

  /** Remembers whose account it is. */
  Draft identify(String id) {
    annotations.put(Contract.DIRECTORY_ID, id);
    return this;
  }

  /**
   * Takes nothing that Kubernetes could refuse, from the template or from the entry. The
   * deactivation is written only once it is due, so that a complete read stands behind it.
   */
  Draft offboard() {
    ObjectNode template = template();
    LEAVING.forEach(field -> set(field, template.get(field)));
    Optional<Instant> left =
        before
            .filter(Draft::managesItsAccount)
            .map(
                user ->
                    Schedule.time(Contract.annotation(user, Contract.LEFT_AT))
                        .filter(any -> stored.has(OFFBOARDED))
                        .orElse(goal.now().truncatedTo(ChronoUnit.SECONDS)));
    annotations.put(Contract.LEFT_AT, left.map(Instant::toString).orElse(""));
    callOffDeactivation();
    Optional.ofNullable(goal.directory().spec().deactivateLeaversAfter())
        .flatMap(Durations::parse)
        .flatMap(wait -> left.map(time -> time.plus(wait)))
        .filter(due -> !due.isAfter(goal.now()))
        .ifPresent(due -> set(DEACTIVATE_AFTER, due.toString()));
    return set(OFFBOARDED, true);
  }

  /** One that the deactivation limit still holds can be called off. */
  Draft callOffDeactivation() {
    return set(DEACTIVATE_AFTER, null);
  }

  boolean isOffboarded() {
    return spec.path(OFFBOARDED).asBoolean();
  }

  /** Empty if the MatrixUser is like this already. */
  Optional<UserWrite> write() {
    ObjectNode changes = SpecJson.empty();
    for (String field : OWNED) {
      if (!spec.path(field).equals(stored.path(field))) {
        changes.set(field, spec.get(field));
      }
    }
    ObjectNode notes = SpecJson.empty();
    annotations.forEach(
        (key, value) -> {
          if (!before.map(user -> Contract.annotation(user, key)).orElse("").equals(value)) {
            notes.put(key, value.isEmpty() ? null : value);
          }
        });
    if (changes.isEmpty() && notes.isEmpty()) {
      return Optional.empty();
    }
    ObjectNode patch = SpecJson.empty();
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
  private ObjectNode template() {
    ObjectNode fields = SpecJson.empty().set(DELETION_POLICY, SpecJson.value(RETAIN));
    Optional.ofNullable(goal.directory().spec().template())
        .ifPresent(template -> fields.setAll(SpecJson.fields(template)));
    return fields;
  }

  /** The time to a deactivation runs only while the offboarding can be in effect. */
  private static boolean managesItsAccount(MatrixUser user) {
    return user.status().holds() && user.status().origin() != null && !Contract.isPaused(user);
  }
}
