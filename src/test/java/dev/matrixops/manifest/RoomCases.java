package dev.matrixops.manifest;

import static dev.matrixops.manifest.Cases.of;

import java.util.List;

/** The part of {@link Cases} for MatrixRooms. */
final class RoomCases {
  private static final String NAME = ": must be a Kubernetes name";

  private RoomCases() {}

  static List<Case> all() {
    return List.of(
        room(
            "type: Space, parents: ['!a:b'], joinRule: Parents, owners: [a], unlisted: Remove,"
                + " members: [{group: a/b}, {user: '@a:b', powerLevel: 5}], tolerated: ['@*:b']"),
        of("MatrixRoom", "room: null").refused("spec.room: is required; put quotes"),
        of("MatrixRoom", "room: eng").refused("spec.room: must be an alias"),
        room("name: A").replacing("room: '#b:b'").refused("spec.room: cannot be changed"),
        room("type: Space").replacing("room: '#a:b'").refused("spec.type: cannot be changed"),
        room("homeserverRef: {name: b}")
            .replacing("room: '#a:b'")
            .refused("spec.homeserverRef: cannot be changed"),
        room("homeserverRef: {name: B}").refused("spec.homeserverRef.name" + NAME),
        room("homeserverRef: {namespace: B}").refused("spec.homeserverRef.namespace" + NAME),
        room("avatar: {configMapRef: {name: A, key: k}}")
            .refused("spec.avatar.configMapRef.name" + NAME),
        room("parents: [company]").refused("spec.parents: each must be an alias"),
        room("parents: ['#a:b']").refused("spec.parents: cannot hold the room itself"),
        room("owners: ['@a']").refused("spec.owners: each must be a localpart"),
        room("joinRule: Parents").refused("spec.joinRule: Parents needs"),
        room("unlisted: Remove").refused("spec.unlisted: Remove needs members"),
        room("tolerated: [bob]").refused("spec.tolerated: each must match full IDs"),
        room("members: [{group: a, user: b}]").refused("spec.members[0]: set exactly one"),
        room("members: [{user: '@a'}]").refused("spec.members[0].user: must be a localpart"));
  }

  private static Case room(String fields) {
    return of("MatrixRoom", "room: '#a:b', " + fields);
  }
}
