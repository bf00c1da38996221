package dev.matrixops.controller.report;

import dev.matrixops.account.PlainText;
import dev.matrixops.api.MatrixResource;
import dev.matrixops.cluster.Authors;
import dev.matrixops.plan.Difference;
import java.util.Collection;
import java.util.Map;
import java.util.stream.Collectors;

/** Which version of a resource asked for a write, and who wrote that version. */
public record Provenance(long generation, String author) {
  private static final int LONGEST_AUTHOR = 200;

  /** Kubernetes does not say who has deleted a resource. */
  public static Provenance of(MatrixResource resource) {
    return new Provenance(
        resource.generation(),
        resource.isMarkedForDeletion()
            ? ""
            : PlainText.shorten(Authors.ofSpec(resource), LONGEST_AUTHOR));
  }

  /** For the audit log. {@code change} and {@code room} may be empty. */
  public Map<String, String> keys(String change, String room) {
    return Map.of(
        "generation", Long.toString(generation), "author", author, "change", change, "room", room);
  }

  /** An old and a new value. Names, addresses and secrets stay out. */
  public static String change(Difference difference) {
    return switch (difference.field()) {
      case ADMIN,
          SHADOW_BANNED,
          LOCKED,
          SUSPENDED,
          DEACTIVATED,
          ERASED,
          ROOMS,
          MEMBERS,
          UNLISTED,
          PARENTS,
          JOIN_RULE,
          HISTORY_VISIBILITY,
          ENCRYPTED ->
          difference.field() + ": " + difference.actual() + " -> " + difference.desired();
      default -> "";
    };
  }

  public static String changes(Collection<Difference> differences) {
    return differences.stream()
        .map(Provenance::change)
        .filter(text -> !text.isEmpty())
        .distinct()
        .collect(Collectors.joining("; "));
  }

  /** For an Event. */
  String sentence() {
    return "Generation " + generation + (author.isEmpty() ? "." : ", by " + author + ".");
  }
}
