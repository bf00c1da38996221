package dev.matrixops.preview;

import dev.matrixops.account.Identity;
import dev.matrixops.account.UserId;
import dev.matrixops.api.AccountResource;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.api.Mode;
import dev.matrixops.api.Name;
import dev.matrixops.manifest.InvalidManifestsException;
import dev.matrixops.manifest.Manifest;
import dev.matrixops.manifest.Problem;
import dev.matrixops.plan.pass.Gate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Finds manifests that claim the same thing. Which of two the operator prefers would depend on the
 * order in which they are applied. A resource in Observe claims nothing.
 */
final class Duplicates {
  private Duplicates() {}

  static <T extends AccountResource> List<Problem> sharedAccounts(List<Admitted<T>> all) {
    List<Problem> problems = new ArrayList<>();
    Map<UserId, Subject<T>> first = new HashMap<>();
    for (Admitted<T> each : all) {
      Subject<T> subject = each.subject();
      Subject<T> earlier = claims(each) ? first.putIfAbsent(subject.id(), subject) : null;
      if (earlier != null) {
        problems.add(shared(subject, "spec.userId", subject.id(), earlier));
      }
    }
    return problems;
  }

  static void requireDistinctIdentities(List<Draft> drafts) {
    List<Problem> problems = new ArrayList<>();
    Map<Identity, Draft> first = new HashMap<>();
    for (Draft draft :
        drafts.stream()
            .filter(each -> claims(new Admitted<>(each.subject(), each.goal().access())))
            .toList()) {
      for (Identity identity : draft.goal().stated().identities()) {
        Draft earlier = first.putIfAbsent(identity, draft);
        // Synapse can hold one phone number in two spellings, and then nothing would move.
        if (earlier != null && !(has(earlier, identity) && has(draft, identity))) {
          problems.add(
              shared(draft.subject(), "spec." + identity.field(), identity, earlier.subject()));
        }
      }
    }
    requireNone(problems);
  }

  static void requireNone(List<Problem> problems) {
    if (!problems.isEmpty()) {
      throw new InvalidManifestsException(problems);
    }
  }

  private static boolean claims(Admitted<?> admitted) {
    return admitted.access().mode() == Mode.ENFORCE && !admitted.subject().pruned();
  }

  private static boolean has(Draft draft, Identity identity) {
    return draft.seen().account().filter(account -> account.has(identity)).isPresent();
  }

  private static Problem shared(Subject<?> later, String field, Object what, Subject<?> earlier) {
    return new Problem(
        later.place().orElseThrow(),
        field,
        what
            + " is also claimed by "
            + earlier.title()
            + " at "
            + earlier.place().orElseThrow()
            + "; remove it from one of them");
  }

  static List<Problem> sharedRooms(List<Manifest<MatrixRoom>> all, PlannedCluster cluster) {
    List<Problem> problems = new ArrayList<>();
    Map<String, Manifest<MatrixRoom>> first = new HashMap<>();
    for (Manifest<MatrixRoom> each : all) {
      String room = each.resource().spec().room();
      boolean claims = new Gate(cluster).enforcing(each.resource(), cluster.here()).isPresent();
      Manifest<MatrixRoom> earlier = claims ? first.putIfAbsent(room, each) : null;
      if (earlier != null) {
        problems.add(
            new Problem(
                each.place(),
                "spec.room",
                room
                    + " is also claimed by MatrixRoom "
                    + Name.of(earlier.resource())
                    + " at "
                    + earlier.place()
                    + "; remove one of them"));
      }
    }
    return problems;
  }
}
