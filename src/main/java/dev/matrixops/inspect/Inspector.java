package dev.matrixops.inspect;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.account.Account;
import dev.matrixops.account.Attribute;
import dev.matrixops.account.Device;
import dev.matrixops.account.Field;
import dev.matrixops.account.Identity;
import dev.matrixops.account.UserId;
import dev.matrixops.api.AccountResource;
import dev.matrixops.api.Condition;
import dev.matrixops.api.Name;
import dev.matrixops.synapse.Activity;
import dev.matrixops.synapse.Ratelimits;
import dev.matrixops.synapse.Synapse;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collection;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads each section on its own, so that one that fails does not cost the others. */
public final class Inspector {
  private static final JsonNodeFactory JSON = JsonNodeFactory.instance;

  private final Synapse synapse;
  private final Function<UserId, List<AccountResource>> resources;
  private final boolean withContent;

  /**
   * Reads nothing yet.
   *
   * @param resources finds the resources that name an account
   * @param withContent whether to show account data itself, and not only its types
   */
  public Inspector(
      Synapse synapse, Function<UserId, List<AccountResource>> resources, boolean withContent) {
    this.synapse = synapse;
    this.resources = resources;
    this.withContent = withContent;
  }

  public Dossier inspect(Account account, Collection<Section> sections) {
    Map<Section, JsonNode> found = new EnumMap<>(Section.class);
    Map<Section, SynapseFailure> failed = new EnumMap<>(Section.class);
    for (Section section : sections) {
      try {
        found.put(section, read(section, account));
      } catch (SynapseException e) {
        failed.put(section, e.failure());
      }
    }
    return new Dossier(account.id(), found, failed);
  }

  private JsonNode read(Section section, Account account) {
    UserId id = account.id();
    Activity activity = synapse.activity();
    return switch (section) {
      case ACCOUNT -> flags(account);
      case IDENTITIES ->
          rows(
              Stream.of(Field.THREEPIDS, Field.EXTERNAL_IDS)
                  .flatMap(
                      field ->
                          account.identities(field).stream()
                              .sorted(Comparator.comparing(Identity::toString))),
              Inspector::identity);
      case RATELIMIT -> ratelimit(id);
      case DEVICES ->
          rows(
              synapse.devices().of(id).stream().sorted(Comparator.comparing(Device::id)),
              Inspector::device);
      case SESSIONS ->
          rows(
              activity.connections(id).stream()
                  .sorted(
                      Comparator.comparing(
                          (Activity.Connection seen) -> seen.lastSeen().orElse(Instant.MIN),
                          Comparator.reverseOrder())),
              Inspector::connection);
      case ROOMS ->
          rows(activity.joinedRooms(id).stream().sorted(), (room, row) -> row.put("roomId", room));
      case PUSHERS -> rows(activity.pushers(id).stream(), Inspector::pusher);
      case MEDIA -> rows(activity.uploads(id).stream(), Inspector::upload);
      case ACCOUNT_DATA ->
          rows(
              activity.accountData(id).stream()
                  .sorted(
                      Comparator.comparing(Activity.Datum::room)
                          .thenComparing(Activity.Datum::type)),
              this::datum);
      case RESOURCES -> rows(resources.apply(id).stream(), Inspector::resource);
    };
  }

  private static JsonNode flags(Account account) {
    ObjectNode json = JSON.objectNode();
    for (Field field : Field.values()) {
      Attribute attribute = account.get(field).orElse(null);
      if (attribute instanceof Attribute.Flag flag) {
        json.put(field.toString(), flag.on());
      } else if (attribute instanceof Attribute.Text text) {
        json.put(field.toString(), text.text());
      }
    }
    return json.put("guestOrAppservice", account.foreign())
        .put("createdAt", account.createdAt().toString());
  }

  private JsonNode ratelimit(UserId id) {
    return synapse
        .ratelimits()
        .find(id)
        .flatMap(Ratelimits.State::override)
        .<JsonNode>map(
            limit ->
                JSON.objectNode()
                    .put(Field.MESSAGES_PER_SECOND.toString(), limit.messagesPerSecond())
                    .put(Field.BURST_COUNT.toString(), limit.burstCount()))
        .orElse(JSON.nullNode());
  }

  private static void identity(Identity identity, ObjectNode row) {
    if (identity instanceof Identity.Address address) {
      row.put("kind", address.medium()).put("value", address.address()).put("provider", "");
    } else if (identity instanceof Identity.ExternalId link) {
      row.put("kind", "externalId").put("value", link.id()).put("provider", link.provider());
    }
  }

  private static void device(Device device, ObjectNode row) {
    row.put("deviceId", device.id())
        .put("lastSeen", time(device.lastSeen()))
        .put("dehydrated", device.dehydrated())
        .put("name", device.name());
  }

  private static void connection(Activity.Connection connection, ObjectNode row) {
    row.put("ip", connection.ip())
        .put("lastSeen", time(connection.lastSeen()))
        .put("userAgent", connection.userAgent());
  }

  private static void pusher(Activity.Pusher pusher, ObjectNode row) {
    row.put("kind", pusher.kind())
        .put("appId", pusher.appId())
        .put("app", pusher.app())
        .put("device", pusher.device())
        .put("address", pusher.address());
  }

  private static void upload(Activity.Upload upload, ObjectNode row) {
    row.put("uri", upload.uri())
        .put("type", upload.type())
        .put("bytes", upload.bytes())
        .put("createdAt", time(upload.createdAt()))
        .put("quarantined", upload.quarantined())
        .put("name", upload.name());
  }

  private void datum(Activity.Datum datum, ObjectNode row) {
    row.put("type", datum.type()).put("roomId", datum.room());
    if (withContent) {
      row.set("content", datum.content());
    }
  }

  private static void resource(AccountResource resource, ObjectNode row) {
    row.put("kind", resource.getKind())
        .put("namespace", Name.of(resource).namespace())
        .put("name", Name.of(resource).name())
        .put("manages", resource.status().holds())
        .put("reason", resource.status().ready().map(Condition::reason).orElse(""));
  }

  private static <T> ArrayNode rows(Stream<T> items, BiConsumer<T, ObjectNode> fill) {
    ArrayNode rows = JSON.arrayNode();
    items.forEachOrdered(item -> fill.accept(item, rows.addObject()));
    return rows;
  }

  private static @Nullable String time(Optional<Instant> time) {
    return time.map(instant -> instant.truncatedTo(ChronoUnit.SECONDS).toString()).orElse(null);
  }
}
