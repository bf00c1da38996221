package dev.matrixops.cluster;

import io.fabric8.kubernetes.client.Config;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.AbstractExecutorService;
import java.util.concurrent.TimeUnit;
import okhttp3.ConnectionPool;
import okhttp3.Dispatcher;
import okhttp3.OkHttpClient;
import okhttp3.Protocol;

/**
 * Runs each request on the thread that asks, over HTTP/1.1. A pass waits for its answer anyway, and
 * handing each request from thread to thread costs more than the request. Of no use for watches.
 */
final class BlockingHttp extends ProxiedHttp {
  private static final int IDLE_CONNECTIONS = 64;

  private final Duration deadline;

  /** {@code deadline} holds for a request that sets none of its own. */
  BlockingHttp(Config config, Duration deadline) {
    super(config);
    this.deadline = deadline;
  }

  @Override
  protected Dispatcher initDispatcher() {
    Dispatcher dispatcher = new Dispatcher(new CallerRuns());
    dispatcher.setMaxRequests(Integer.MAX_VALUE);
    dispatcher.setMaxRequestsPerHost(Integer.MAX_VALUE);
    return dispatcher;
  }

  @Override
  protected void additionalConfig(OkHttpClient.Builder http) {
    super.additionalConfig(http);
    http.protocols(List.of(Protocol.HTTP_1_1))
        .callTimeout(deadline)
        .connectionPool(new ConnectionPool(IDLE_CONNECTIONS, 1, TimeUnit.MINUTES));
  }

  private static final class CallerRuns extends AbstractExecutorService {
    @Override
    public void execute(Runnable task) {
      task.run();
    }

    @Override
    public void shutdown() {}

    @Override
    public List<Runnable> shutdownNow() {
      return List.of();
    }

    @Override
    public boolean isShutdown() {
      return false;
    }

    @Override
    public boolean isTerminated() {
      return false;
    }

    @Override
    public boolean awaitTermination(long timeout, TimeUnit unit) {
      return true;
    }
  }
}
