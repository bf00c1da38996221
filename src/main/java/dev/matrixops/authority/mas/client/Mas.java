package dev.matrixops.authority.mas.client;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.account.PlainText;
import dev.matrixops.account.Sensitive;
import dev.matrixops.http.Call;
import dev.matrixops.http.Sender;
import dev.matrixops.http.Workload;
import dev.matrixops.synapse.Exchange;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * MAS's admin API as one client sees it. Every request may throw a {@link SynapseException}.
 *
 * @param fence runs right before each write, and throws to stop it
 * @param impatient see {@link #listingUnless}
 */
public record Mas(
    MasClient client,
    Consumer<Exchange> listener,
    Runnable fence,
    Optional<BooleanSupplier> impatient) {
  /** Stands where Synapse's failures have a Matrix error code. */
  public static final String ERRCODE = "MAS";

  public static final int PAGE_SIZE = 1000;
  static final String API = "/api/admin/v1";

  public Mas(MasClient client, Consumer<Exchange> listener, Runnable fence) {
    this(client, listener, fence, Optional.empty());
  }

  /** The same client for a sweep, which abandons an overdue request once it has other work. */
  public Mas listingUnless(BooleanSupplier otherWork) {
    return new Mas(client, listener, fence, Optional.of(otherWork));
  }

  /** The same client, which also tells this listener of each request. */
  public Mas observedBy(Consumer<Exchange> another) {
    return new Mas(client, listener.andThen(another), fence, impatient);
  }

  /** The name of the homeserver that this MAS serves. */
  public String serverName() {
    JsonNode name =
        send(Call.get(API + "/site-config").within(Duration.ofSeconds(10))).path("server_name");
    if (!name.isTextual()) {
      throw MasFailures.unexpectedReply();
    }
    return PlainText.shorten(PlainText.escape(name.asText()), 255);
  }

  public MasUsers users() {
    return new MasUsers(this);
  }

  public MasIdentities identities() {
    return new MasIdentities(this);
  }

  public MasSessions sessions() {
    return new MasSessions(this);
  }

  /** A token can end early, as when MAS's database is restored. What it refused was not done. */
  JsonNode send(Call call) {
    Sensitive token = client.adminToken();
    try {
      return send(call, token);
    } catch (SynapseException e) {
      if (!(e.failure() instanceof SynapseFailure.Unauthorized)) {
        throw e;
      }
      client.forget(token);
      return send(call, client.adminToken());
    }
  }

  Entity one(Call call) {
    return Entity.of(send(call).path("data"));
  }

  /** Empty only when MAS itself says that there is no such thing. */
  Optional<Entity> find(Call call) {
    return unless(404, () -> one(call));
  }

  /** Empty when MAS refuses with this status. */
  public <T> Optional<T> unless(int status, Supplier<T> request) {
    try {
      return Optional.of(request.get());
    } catch (SynapseException e) {
      if (e.refused(status)) {
        return Optional.empty();
      }
      throw e;
    }
  }

  /** Reads page by page. The link to the next is not followed, since it lacks any path prefix. */
  void forEach(String collection, Map<String, Object> filters, Consumer<Entity> consumer) {
    String after = "";
    while (true) {
      Call call =
          Call.get(API + collection).query("page[first]", PAGE_SIZE).query("count", false).large();
      filters.forEach((name, value) -> call.query("filter[" + name + "]", value));
      JsonNode page = send(after.isEmpty() ? call : call.query("page[after]", after));
      if (!page.path("data").isArray()) {
        throw MasFailures.unexpectedReply();
      }
      String last = after;
      for (JsonNode row : page.path("data")) {
        Entity entity = Entity.of(row);
        consumer.accept(entity);
        last = entity.id();
      }
      if (!page.path("links").hasNonNull("next")) {
        return;
      }
      if (last.compareTo(after) <= 0) {
        throw MasFailures.unexpectedReply();
      }
      after = last;
    }
  }

  List<Entity> all(String collection, Map<String, Object> filters) {
    List<Entity> rows = new ArrayList<>();
    forEach(collection, filters, rows::add);
    return rows;
  }

  private JsonNode send(Call call, Sensitive token) {
    return new Sender(
            client.adminApi(),
            "Bearer",
            Optional.of(token),
            (sent, status, took) ->
                listener.accept(
                    new Exchange(
                        sent.method(),
                        sent.endpoint(),
                        sent.account(),
                        sent.fields(),
                        status,
                        took)),
            fence,
            impatient)
        .json(
            impatient.isPresent() ? call.in(Workload.LIST) : call,
            (status, reply) -> reply.readValueAsTree());
  }
}
