package dev.matrixops.stack.fakemas;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Reply;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * What MAS tells Synapse: some of it during a request, the rest in jobs that run a little later.
 */
final class Provisioning implements AutoCloseable {
  /** Long enough that a client which does not wait for a job sees the state before it. */
  private static final Duration JOB_DELAY = Duration.ofMillis(400);

  private final ScheduledExecutorService jobs = Executors.newSingleThreadScheduledExecutor();
  private final Store store;

  Provisioning(Store store) {
    this.store = store;
  }

  boolean isAvailable(String username) {
    String path = "/_synapse/mas/is_localpart_available?localpart=" + Http.segment(username);
    Reply reply = reach(() -> synapse().get(path));
    return reply.status() != 400 && succeeded(reply);
  }

  /** Calls one of Synapse's endpoints for MAS, about this user. */
  void tell(String endpoint, Row user, ObjectNode body) {
    body.put("localpart", user.text("username"));
    succeeded(reach(() -> synapse().post("/_synapse/mas/" + endpoint, body)));
  }

  /** Overwrites Synapse's lock and emails, and then its devices. */
  void provisionLater(String userId) {
    later(
        () -> {
          Row user = store.users.get(userId);
          List<String> emails =
              store.emails.where("user_id", userId).stream().map(row -> row.text("email")).toList();
          tell(
              "provision_user",
              user,
              Json.object("set_emails", emails, "locked", user.has("locked_at")));
          syncDevicesLater(userId);
        });
  }

  /** Deletes the devices that have no session, and brings back those that have one. */
  void syncDevicesLater(String userId) {
    later(
        () -> {
          List<String> devices =
              Stream.of(store.compat, store.oauth2, store.personal)
                  .flatMap(sessions -> store.activeSessions(sessions, userId).stream())
                  .flatMap(Row::devices)
                  .distinct()
                  .toList();
          tell("sync_devices", store.users.get(userId), Json.object("devices", devices));
        });
  }

  /** The job deactivates the user again, even after a reactivation that overtook it. */
  void deactivateLater(String userId, boolean erase) {
    later(
        () -> {
          Row user = store.users.put(store.users.get(userId).stamped("deactivated_at"));
          for (Table sessions :
              List.of(store.browser, store.oauth2, store.compat, store.personal)) {
            store.activeSessions(sessions, userId).forEach(session -> store.end(sessions, session));
          }
          store
              .personal
              .where("owner_user_id", userId)
              .forEach(owned -> store.end(store.personal, owned));
          store.emails.where("user_id", userId).forEach(store.emails::remove);
          tell("delete_user", user, Json.object("erase", erase));
        });
  }

  @Override
  public void close() {
    jobs.shutdownNow();
  }

  private void later(Runnable job) {
    Runnable untilDone =
        () -> {
          try {
            synchronized (store) {
              job.run();
            }
          } catch (Refused e) {
            later(job);
          }
        };
    var unused = jobs.schedule(untilDone, JOB_DELAY.toMillis(), TimeUnit.MILLISECONDS);
  }

  private Http synapse() {
    return new Http(store.setup.synapseUrl(), store.setup.secret());
  }

  private static Reply reach(Supplier<Reply> call) {
    try {
      return call.get();
    } catch (UncheckedIOException e) {
      throw new Refused(500, "Failed to query the homeserver");
    }
  }

  private static boolean succeeded(Reply reply) {
    if (!reply.isOk()) {
      throw new Refused(500, "Unexpected response from the homeserver: " + reply);
    }
    return true;
  }
}
