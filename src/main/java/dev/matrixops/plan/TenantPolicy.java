package dev.matrixops.plan;

import static java.util.Objects.requireNonNullElse;

import dev.matrixops.api.AccountSpec;
import dev.matrixops.api.MatrixHomeserverSpec.Permission;
import dev.matrixops.api.MatrixHomeserverSpec.Requirement;
import dev.matrixops.api.MatrixHomeserverSpec.Selector;
import dev.matrixops.api.MatrixHomeserverSpec.Tenant;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.Reason;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Works out what a homeserver's {@code tenants} grant. */
final class TenantPolicy {
  private TenantPolicy() {}

  /** The sum of the entries that match both the namespace and the localpart; empty if none does. */
  static Optional<Grant> grant(
      HomeserverRules rules, String namespace, Map<String, String> labels, String localpart) {
    if (namespace.equals(rules.name().namespace())) {
      return Optional.of(Grant.TRUSTED);
    }
    List<Tenant> matching =
        entries(rules, namespace, labels)
            .filter(
                tenant ->
                    orNone(tenant.localparts()).stream()
                        .anyMatch(
                            pattern ->
                                Glob.matches(pattern.replace("{namespace}", namespace), localpart)))
            .toList();
    if (matching.isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        new Grant(
            false,
            matching.stream()
                .flatMap(tenant -> orNone(tenant.allow()).stream())
                .collect(Collectors.toUnmodifiableSet()),
            rooms(matching, namespace)));
  }

  /** The same for MatrixRooms, which only the entries that allow them count for. */
  static Optional<Grant> roomGrant(
      HomeserverRules rules, String namespace, Map<String, String> labels) {
    if (namespace.equals(rules.name().namespace())) {
      return Optional.of(Grant.TRUSTED);
    }
    List<Tenant> allowing =
        entries(rules, namespace, labels)
            .filter(tenant -> orNone(tenant.allow()).contains(Permission.ROOMS))
            .toList();
    return allowing.isEmpty()
        ? Optional.empty()
        : Optional.of(new Grant(false, Set.of(Permission.ROOMS), rooms(allowing, namespace)));
  }

  private static Stream<Tenant> entries(
      HomeserverRules rules, String namespace, Map<String, String> labels) {
    return orNone(rules.spec().tenants()).stream()
        .filter(
            tenant ->
                orNone(tenant.namespaces()).contains(namespace)
                    || selects(tenant.namespaceSelector(), labels));
  }

  /** A level holds only for the rooms of its own entry. */
  private static Map<String, Long> rooms(List<Tenant> tenants, String namespace) {
    Map<String, Long> rooms = new HashMap<>();
    for (Tenant tenant : tenants) {
      for (String pattern : orNone(tenant.rooms())) {
        rooms.merge(
            pattern.replace("{namespace}", namespace),
            requireNonNullElse(tenant.maxPowerLevel(), 0L),
            Math::max);
      }
    }
    return Map.copyOf(rooms);
  }

  /**
   * What the spec needs beyond its localpart. Observing needs the same, as it would reveal the
   * values.
   */
  static List<Permission> needs(AccountSpec spec) {
    if (!(spec instanceof MatrixUserSpec user)) {
      return List.of(Permission.RATELIMIT);
    }
    List<Permission> needed = new ArrayList<>();
    if (Boolean.TRUE.equals(user.admin())) {
      needed.add(Permission.ADMIN);
    }
    if (user.threepids() != null) {
      needed.add(Permission.THREEPIDS);
    }
    if (user.externalIds() != null) {
      needed.add(Permission.EXTERNAL_IDS);
    }
    return needed;
  }

  static Refusal lacks(Permission permission) {
    String name =
        switch (permission) {
          case ADMIN -> "Admin";
          case THREEPIDS -> "Threepids";
          case EXTERNAL_IDS -> "ExternalIds";
          case ROOMS -> "Rooms";
          case RATELIMIT, UNKNOWN -> "Ratelimit";
        };
    return new Refusal(
        Reason.FORBIDDEN,
        "This namespace is not allowed "
            + name
            + ". Ask the owner of the MatrixHomeserver to add it to spec.tenants[].allow, or do"
            + " without.");
  }

  /** Every namespace has its name as a label, so no labels means that they are not known yet. */
  private static boolean selects(@Nullable Selector selector, Map<String, String> labels) {
    return selector != null
        && !labels.isEmpty()
        && labels
            .entrySet()
            .containsAll(
                requireNonNullElse(selector.matchLabels(), Map.<String, String>of()).entrySet())
        && orNone(selector.matchExpressions()).stream()
            .allMatch(requirement -> holds(requirement, labels.get(requirement.key())));
  }

  private static boolean holds(Requirement requirement, @Nullable String value) {
    boolean listed = value != null && orNone(requirement.values()).contains(value);
    return switch (requirement.operator()) {
      case IN -> listed;
      case NOT_IN -> !listed;
      case EXISTS -> value != null;
      case DOES_NOT_EXIST -> value == null;
      case UNKNOWN -> false;
    };
  }

  private static <T> List<T> orNone(@Nullable List<T> list) {
    return requireNonNullElse(list, List.of());
  }
}
