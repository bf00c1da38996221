package dev.matrixops.inspect.room;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.account.UserId;
import dev.matrixops.api.AccountSpec;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.api.MatrixRoomSpec;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.bulk.Bulk;
import dev.matrixops.inventory.Inventory;
import dev.matrixops.observe.rooms.RoomReader;
import dev.matrixops.plan.Grant;
import dev.matrixops.plan.HomeserverRules;
import dev.matrixops.plan.matrixroom.Entitlement;
import dev.matrixops.plan.matrixroom.RoomGoal;
import dev.matrixops.plan.matrixroom.Roster;
import dev.matrixops.plan.pass.Gate;
import dev.matrixops.plan.rooms.RoomLookup;
import dev.matrixops.plan.rooms.RoomPolicy;
import dev.matrixops.plan.rooms.Upgrades;
import dev.matrixops.room.Power;
import dev.matrixops.room.RoomState;
import dev.matrixops.room.Setting;
import dev.matrixops.synapse.Server;
import dev.matrixops.synapse.Synapse;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;

/** Finds out who has a place or a level in a room, and what declares it. */
public record RoomInspector(
    Synapse synapse, Server server, Optional<Inventory> cluster, Bulk bulk, Clock clock) {
  /** Empty if there is no such room. Takes an alias or an ID. */
  public Optional<JsonNode> inspect(String name) {
    RoomReader reader = RoomReader.once(synapse, server.admin(), clock);
    RoomLookup lookup = reader.look(name);
    if (lookup instanceof RoomLookup.Unread unread) {
      throw new SynapseException(new SynapseFailure.Broken(unread.why().message()));
    }
    if (!(lookup instanceof RoomLookup.Found found)) {
      return Optional.empty();
    }
    RoomState room = found.room();
    List<RoomState> versions =
        Upgrades.of(found, reader::look).versions().stream().map(RoomLookup.Found::room).toList();
    Optional<RoomGoal> goal = cluster.map(stored -> goal(stored, name, versions));
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    json.putObject("room")
        .put("roomId", room.id())
        .put("alias", room.alias().orElse(null))
        .put("name", room.settings().get(Setting.NAME))
        .put("type", room.settings().space() ? "Space" : "Room")
        .put("version", room.settings().version())
        .put("joinRule", room.settings().get(Setting.JOIN_RULE))
        .put("encrypted", !room.settings().get(Setting.ENCRYPTION).isEmpty())
        .put("replacedBy", room.lineage().successor().orElse(null))
        .put(
            "resource",
            goal.map(RoomGoal::resource)
                .filter(resource -> resource.getMetadata().getUid() != null)
                .map(resource -> Name.of(resource).toString())
                .orElse(null));
    SortedSet<String> ids = new TreeSet<>(room.members().keySet());
    ids.addAll(room.power().users().keySet());
    ids.addAll(room.power().creators());
    bulk.forEach(
        "members",
        ids,
        id ->
            row(
                UserId.of(id, server.name()),
                room,
                goal.map(known -> new Roster(known, reader::look, versions))),
        json.putArray("members")::add);
    return Optional.of(json);
  }

  private JsonNode row(UserId id, RoomState room, Optional<Roster> roster) {
    long level = room.power().of(id);
    ObjectNode row =
        JsonNodeFactory.instance
            .objectNode()
            .put("userId", id.toString())
            .put("membership", room.presence(id).name().toLowerCase(Locale.ROOT));
    if (level == Power.UNLIMITED) {
      row.put("level", "creator");
    } else {
      row.put("level", level);
    }
    return row.put("why", roster.map(known -> why(id, room, known.of(id))).orElse(null));
  }

  private String why(UserId id, RoomState room, Entitlement due) {
    List<String> reasons = new ArrayList<>(due.reasons());
    boolean undeclaredLevel =
        room.power().of(id)
            > Math.max(room.power().usersDefault(), due.mayKeep().orElse(Long.MIN_VALUE));
    if (!due.exempt() && (!due.mayStay() || undeclaredLevel)) {
      if (id.serverName().equals(server.name()) && synapse.directory().account(id).appService()) {
        reasons.add("application service");
      } else if (due.mayStay()) {
        reasons.add("nothing says so for the level");
      } else if (reasons.isEmpty()) {
        reasons.add("nothing says so");
      }
    }
    return String.join("; ", reasons);
  }

  /** That of the room's MatrixRoom, or else of one that would list nobody. */
  private RoomGoal goal(Inventory stored, String name, List<RoomState> versions) {
    Gate gate = new Gate(StoredCluster.of(stored, server.name()));
    MatrixRoom resource =
        stored.rooms().stream()
            .filter(
                room -> gate.cluster().homeserverOf(room).filter(stored::isSameServer).isPresent())
            .filter(
                room ->
                    versions.stream()
                        .anyMatch(version -> version.id().equals(room.status().roomId())))
            .filter(
                room ->
                    !room.status().reports(Reason.FORBIDDEN)
                        && !room.status().reports(Reason.CONFLICT))
            .min(
                Comparator.comparing((MatrixRoom room) -> room.status().origin() == null)
                    .thenComparing(Name::of))
            .orElseGet(() -> blank(name, Name.of(stored.homeserver())));
    MatrixHomeserver homeserver = gate.cluster().homeserverOf(resource).orElseThrow();
    return new RoomGoal(
        resource,
        homeserver,
        RoomPolicy.of(HomeserverRules.of(homeserver), Grant.TRUSTED),
        server.admin(),
        gate,
        any -> true,
        clock.instant());
  }

  private static MatrixRoom blank(String name, Name homeserver) {
    MatrixRoom room = new MatrixRoom();
    room.setMetadata(
        new ObjectMetaBuilder().withNamespace(homeserver.namespace()).withName("").build());
    room.setSpec(
        new MatrixRoomSpec(
            name,
            new AccountSpec.HomeserverRef(homeserver.name(), null),
            null,
            null,
            null,
            null,
            null,
            null,
            null,
            null,
            null,
            null,
            null,
            null,
            null,
            null));
    return room;
  }
}
