package dev.matrixops.preview;

import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Mode;
import dev.matrixops.api.Name;
import dev.matrixops.manifest.Manifest;
import dev.matrixops.plan.HomeserverRules;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** Points out the edits that write nothing today, but change what happens later. */
final class NewTerms {
  private NewTerms() {}

  static List<String> of(
      List<Manifest<MatrixUser>> manifests, List<MatrixUser> inCluster, Homeservers homeservers) {
    Map<Name, MatrixUser> stored =
        inCluster.stream().collect(Collectors.toMap(Name::of, user -> user));
    List<String> notes = new ArrayList<>();
    for (Manifest<MatrixUser> manifest : manifests) {
      MatrixUser next = manifest.resource();
      MatrixUser old = stored.get(Name.of(next));
      if (old == null) {
        continue;
      }
      String title = "MatrixUser " + Name.of(next);
      if (old.spec().onDeletion() != next.spec().onDeletion()) {
        harm(next)
            .ifPresent(
                verb ->
                    notes.add(
                        title
                            + " gets a new deletionPolicy: deleting it "
                            + verb
                            + " the account, which cannot be undone."));
      }
      if (old.status().holds()
          && homeservers
              .of(next)
              .filter(
                  homeserver -> HomeserverRules.of(homeserver).mode(next.spec()) == Mode.OBSERVE)
              .isPresent()) {
        notes.add(
            title + " changes to Observe: drift is no longer repaired, and no token is renewed.");
      }
    }
    return notes;
  }

  private static Optional<String> harm(MatrixUser user) {
    return switch (user.spec().onDeletion()) {
      case DEACTIVATE -> Optional.of("deactivates");
      case ERASE -> Optional.of("erases");
      case OFFBOARD -> Optional.of("ends the sessions of");
      case RETAIN, LOCK, UNKNOWN -> Optional.empty();
    };
  }
}
