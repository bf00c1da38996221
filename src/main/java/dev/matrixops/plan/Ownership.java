package dev.matrixops.plan;

import dev.matrixops.account.UserId;
import dev.matrixops.api.AccountResource;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import java.util.Collection;
import java.util.Comparator;
import java.util.Optional;

/** Chooses the one resource that may write an account. */
public final class Ownership {
  private static final Comparator<AccountResource> PRECEDENCE =
      Comparator.<AccountResource, Boolean>comparing(resource -> !resource.status().holds())
          // A manifest that is not applied yet has no time stamp, and is the youngest.
          .thenComparing(
              resource -> resource.getMetadata().getCreationTimestamp(),
              Comparator.nullsLast(Comparator.naturalOrder()))
          .thenComparing(Name::of);

  private Ownership() {}

  /**
   * The holder wins, and else the oldest.
   *
   * @param rivals the other permitted resources of this kind, in Enforce mode, that name the
   *     account
   */
  public static Optional<Refusal> conflict(
      AccountResource resource,
      UserId id,
      Grant grant,
      Collection<? extends AccountResource> rivals) {
    return rivals.stream()
        .filter(
            rival ->
                rival.status().holds()
                    || !(rival.isMarkedForDeletion() || rival.status().reports(Reason.FORBIDDEN)))
        .filter(rival -> PRECEDENCE.compare(rival, resource) < 0)
        .min(PRECEDENCE)
        .map(
            owner -> {
              boolean visible =
                  grant.trusted()
                      || Name.of(owner).namespace().equals(Name.of(resource).namespace());
              String who =
                  visible
                      ? owner.getKind() + " " + Name.of(owner)
                      : "a " + owner.getKind() + " in another namespace";
              return new Refusal(
                  Reason.CONFLICT,
                  id
                      + " is managed by "
                      + who
                      + ". Delete one of the two resources, minding its deletionPolicy, or set one"
                      + " to mode: Observe.");
            });
  }
}
