package dev.matrixops.manifest;

import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.UserRatelimit;
import java.util.List;
import java.util.Map;

/**
 * What the files declare, in the order in which they declare it.
 *
 * @param namespaceLabels the labels of each Namespace among them
 */
public record Manifests(
    List<Manifest<MatrixUser>> users,
    List<Manifest<UserRatelimit>> ratelimits,
    List<Manifest<MatrixHomeserver>> homeservers,
    Map<String, Map<String, String>> namespaceLabels,
    List<Problem> warnings,
    List<Manifest<MatrixRoom>> rooms) {
  public Manifests(
      List<Manifest<MatrixUser>> users,
      List<Manifest<UserRatelimit>> ratelimits,
      List<Manifest<MatrixHomeserver>> homeservers,
      Map<String, Map<String, String>> namespaceLabels,
      List<Problem> warnings) {
    this(users, ratelimits, homeservers, namespaceLabels, warnings, List.of());
  }
}
