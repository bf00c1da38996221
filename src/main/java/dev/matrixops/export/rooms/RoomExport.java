package dev.matrixops.export.rooms;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.api.Mode;
import dev.matrixops.api.Name;
import dev.matrixops.bulk.Bulk;
import dev.matrixops.export.Envelope;
import dev.matrixops.export.Template;
import dev.matrixops.inventory.Inventory;
import dev.matrixops.manifest.ManifestYaml;
import dev.matrixops.manifest.Problem;
import dev.matrixops.manifest.Schemas;
import dev.matrixops.observe.rooms.RoomReader;
import dev.matrixops.plan.Grant;
import dev.matrixops.plan.HomeserverRules;
import dev.matrixops.plan.rooms.RoomLookup;
import dev.matrixops.plan.rooms.RoomPolicy;
import dev.matrixops.room.Power;
import dev.matrixops.room.RoomSettings;
import dev.matrixops.room.RoomState;
import dev.matrixops.room.Setting;
import dev.matrixops.synapse.Server;
import dev.matrixops.synapse.Synapse;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import java.time.Clock;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** Reads the managed rooms of a server one by one, and passes on their manifests. */
public final class RoomExport {
  private static final int MOST_MEMBERS = 500;
  private static final Map<String, String> JOIN_RULES =
      Map.of("invite", "Invite", "knock", "Knock", "public", "Public");
  private static final Map<String, String> HISTORIES =
      Map.of(
          "shared",
          "Shared",
          "invited",
          "Invited",
          "joined",
          "Joined",
          "world_readable",
          "WorldReadable");

  private final Synapse synapse;
  private final Server server;
  private final Template template;
  private final Optional<Inventory> cluster;
  private final RoomPolicy policy;
  private final RoomReader reader;
  private final Schemas schemas = new Schemas();
  private final Map<UserId, Boolean> appService = new ConcurrentHashMap<>();

  /**
   * The manifest of one room.
   *
   * @param yaml empty when the room is left out
   */
  public record Result(String room, String fileName, String yaml, List<String> omissions) {}

  /** Without a cluster, every room with a canonical alias on this server counts as managed. */
  public RoomExport(
      Synapse synapse, Server server, Optional<Inventory> cluster, Template template, Clock clock) {
    this.synapse = synapse;
    this.server = server;
    this.template = template;
    this.cluster = cluster;
    this.policy =
        cluster
            .map(stored -> RoomPolicy.of(HomeserverRules.of(stored.homeserver()), Grant.TRUSTED))
            .orElseGet(() -> new RoomPolicy(List.of("#*:" + server.name()), false, Grant.TRUSTED));
    this.reader = RoomReader.once(synapse, server.admin(), clock);
  }

  /** In the order of their names. A room that an upgrade has replaced is left out. */
  public void run(Bulk bulk, Consumer<Result> results) {
    SortedMap<String, RoomState> rooms = new TreeMap<>();
    for (Optional<RoomState> found : bulk.map("rooms", reader.candidates(policy), this::read)) {
      found
          .filter(room -> policy.manages(room) && room.lineage().successor().isEmpty())
          .ifPresent(room -> rooms.put(name(room), room));
    }
    bulk.forEach("rooms", rooms.values(), this::export, results);
  }

  /** An export that lacked a room without saying so would be taken for complete. */
  private Optional<RoomState> read(String name) {
    RoomLookup lookup = reader.look(name);
    if (lookup instanceof RoomLookup.Unread unread) {
      throw new SynapseException(new SynapseFailure.Broken(unread.why().message()));
    }
    return lookup.state();
  }

  private Result export(RoomState room) {
    String name = name(room);
    String resourceName = Envelope.nameOf(name.substring(1).replaceFirst(":.*", ""));
    String file = resourceName + ".room.yaml";
    Optional<MatrixRoom> owner =
        cluster.stream()
            .flatMap(stored -> stored.rooms().stream())
            .filter(
                other ->
                    other.status().origin() != null && room.id().equals(other.status().roomId()))
            .findFirst();
    if (owner.isPresent()) {
      return new Result(
          name,
          file,
          "",
          List.of("The room is left out: MatrixRoom " + Name.of(owner.get()) + " manages it."));
    }
    List<String> omissions = new ArrayList<>();
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("mode", template.mode() == Mode.ENFORCE ? "Enforce" : "Observe");
    fields.put("adopt", true);
    describe(room, fields, omissions);
    members(room, omissions).ifPresent(members -> fields.put(Field.MEMBERS.toString(), members));
    Envelope envelope = new Envelope(template.namespace(), template.homeserver());
    for (Problem problem :
        schemas.problems(
            envelope.around("MatrixRoom", resourceName, Map.of("room", name), fields))) {
      String field = problem.field().replaceFirst("^spec\\.(\\w+).*", "$1");
      if (fields.remove(field) != null) {
        omissions.add(field + " is left out: " + problem.field() + ": " + problem.message() + ".");
      }
    }
    return new Result(
        name,
        file,
        ManifestYaml.document(
            envelope.around("MatrixRoom", resourceName, Map.of("room", name), fields), omissions),
        omissions);
  }

  private void describe(RoomState room, Map<String, Object> fields, List<String> omissions) {
    RoomSettings settings = room.settings();
    if (settings.space()) {
      fields.put(Field.TYPE.toString(), "Space");
    }
    for (Setting text : List.of(Setting.NAME, Setting.TOPIC)) {
      String value = settings.get(text);
      if (value.indexOf('\0') >= 0 || !UTF_8.newEncoder().canEncode(value)) {
        omissions.add(text.field() + " is left out: Synapse holds a malformed value.");
      } else if (!value.isEmpty()) {
        fields.put(text.field().toString(), value);
      }
    }
    List<RoomState> parents =
        settings.parents().stream()
            .sorted()
            .filter(id -> id.startsWith("!"))
            .flatMap(id -> read(id).stream())
            .filter(
                space ->
                    policy.manages(space)
                        && space.settings().space()
                        && space.settings().children().contains(room.id())
                        && space.lineage().successor().isEmpty())
            .toList();
    boolean hasParents = !parents.isEmpty() && parents.size() == settings.parents().size();
    if (hasParents) {
      fields.put(Field.PARENTS.toString(), parents.stream().map(this::name).toList());
    } else if (!settings.parents().isEmpty()) {
      omissions.add("parents is left out: not all of them are managed spaces that list the room.");
    }
    String rule = settings.get(Setting.JOIN_RULE);
    boolean byParents =
        rule.equals("restricted")
            && hasParents
            && room.door().membersOf().equals(settings.parents());
    Optional.ofNullable(byParents ? "Parents" : JOIN_RULES.get(rule))
        .ifPresentOrElse(
            value -> fields.put(Field.JOIN_RULE.toString(), value),
            () -> omissions.add("joinRule is left out: a MatrixRoom cannot state this one."));
    Optional.ofNullable(HISTORIES.get(settings.get(Setting.HISTORY_VISIBILITY)))
        .ifPresent(value -> fields.put(Field.HISTORY_VISIBILITY.toString(), value));
    if (!settings.get(Setting.ENCRYPTION).isEmpty()) {
      fields.put(Field.ENCRYPTED.toString(), true);
    }
  }

  /** A listed local account would be joined, so one that is only invited is left to be reported. */
  private Optional<List<Map<String, Object>>> members(RoomState room, List<String> omissions) {
    List<Map<String, Object>> members = new ArrayList<>();
    for (String text : new TreeSet<>(room.members().keySet())) {
      UserId id = UserId.of(text, server.name());
      boolean local = id.serverName().equals(server.name());
      RoomState.Presence presence = room.presence(id);
      if (id.equals(server.admin())
          || !(presence == RoomState.Presence.JOINED
              || (presence == RoomState.Presence.INVITED && !local))
          || (local
              && appService.computeIfAbsent(
                  id, any -> synapse.directory().account(id).appService()))) {
        continue;
      }
      if (members.size() == MOST_MEMBERS) {
        omissions.add(
            "members is left out: there are more than " + MOST_MEMBERS + ". List them by group.");
        return Optional.empty();
      }
      Map<String, Object> entry = new LinkedHashMap<>(Map.of("user", text));
      long level = room.power().of(id);
      if (level > Math.max(0, room.power().usersDefault()) && level != Power.UNLIMITED) {
        entry.put("powerLevel", level);
      }
      members.add(entry);
    }
    return Optional.of(members);
  }

  private String name(RoomState room) {
    return room.alias().filter(alias -> alias.endsWith(":" + server.name())).orElse(room.id());
  }
}
