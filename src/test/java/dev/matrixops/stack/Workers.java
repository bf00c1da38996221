package dev.matrixops.stack;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.stack.Router.Route;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;
import okio.ByteString;

/**
 * A Synapse under MAS that is split up as Element's chart does it. One worker has the media files.
 * Another writes to-device messages and answers reads of accounts. A proxy routes to all three.
 */
public final class Workers implements AutoCloseable {
  private final Deque<Runnable> stops = new ArrayDeque<>();
  private final int mediaPort = Loopback.freePort();
  private final int genericPort = Loopback.freePort();
  private Path mediaStore;
  private Synapse main;
  private Router router;

  private Workers() {}

  public static Workers start() {
    Workers workers = new Workers();
    try {
      workers.startMain();
      workers.startWorkers();
      workers.startRouter();
      return workers;
    } catch (RuntimeException e) {
      workers.close();
      throw e;
    }
  }

  /** The main process. It accepts requests for media, and has none of the files. */
  public Synapse main() {
    return main;
  }

  /** The address of the proxy. */
  public String url() {
    return router.url();
  }

  /** Whether a file with this text is on the media worker's disk. */
  public boolean stores(String text) {
    try (Stream<Path> files = Io.get(() -> Files.walk(mediaStore))) {
      return files
          .filter(Files::isRegularFile)
          .anyMatch(
              file -> ByteString.of(Io.get(() -> Files.readAllBytes(file))).utf8().equals(text));
    }
  }

  @Override
  public void close() {
    stops.forEach(Runnable::run);
  }

  private void startMain() {
    Postgres postgres = Postgres.start("fsync=off");
    stops.push(postgres::close);
    Redis redis = new Redis();
    stops.push(redis::close);
    JsonNode generic = Json.object("host", Loopback.HOST, "port", genericPort);
    main =
        Synapse.start(
            SynapseSetup.standard()
                .withMas()
                .on(postgres)
                .withConfig(Json.object("redis", redis.synapseConfig()))
                .withConfig(Json.object("instance_map", Json.object("generic", generic)))
                .withConfig(
                    """
                    stream_writers: {to_device: [generic]}
                    media_instance_running_background_jobs: media
                    enable_local_media_storage: false
                    caches: {sync_response_cache_duration: 0}
                    """));
    stops.push(main::close);
  }

  private void startWorkers() {
    Scratch disk = Scratch.create();
    stops.push(disk::close);
    mediaStore = disk.path();
    JsonNode storage =
        Json.object("worker_name", "media", "enable_local_media_storage", true)
            .put("media_store_path", mediaStore.toString());
    Daemon media = main.launchWorker("media_repository", mediaPort, storage);
    stops.push(media::close);
    Daemon generic =
        main.launchWorker("generic_worker", genericPort, Json.of("worker_name: generic"));
    stops.push(generic::close);
    media.awaitReady(() -> new Http(Loopback.url(mediaPort)).get("/health").isOk());
    generic.awaitReady(() -> new Http(Loopback.url(genericPort)).get("/health").isOk());
  }

  private void startRouter() {
    String media = Loopback.url(mediaPort);
    String generic = Loopback.url(genericPort);
    router =
        new Router(
            List.of(
                new Route(".* /_matrix/(client/v1/)?media/.*", media),
                new Route(".* /_synapse/admin/v1/(media/.*|users/[^/]+/media)", media),
                new Route(".* /_matrix/client/v3/(sendToDevice/.*|account/whoami)", generic),
                new Route("GET /_synapse/admin/v2/users/[^/]+", generic),
                new Route(".*", main.url())));
    stops.push(router::close);
  }
}
