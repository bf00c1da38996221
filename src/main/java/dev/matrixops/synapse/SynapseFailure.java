package dev.matrixops.synapse;

import java.time.Duration;
import java.util.Optional;

/**
 * Why a request did not succeed. Its message is fit for a status: no secret, address or raw reply.
 */
public sealed interface SynapseFailure {
  String message();

  /** Whether other requests to this server would probably fail as well. */
  default boolean concernsServer() {
    return true;
  }

  /** Whether the next request would be sent in vain, or be one too many. */
  default boolean callsForPause() {
    return concernsServer() || this instanceof RateLimited || this instanceof Busy;
  }

  /** No complete answer came. A write may have landed all the same. */
  record Unreachable(String message) implements SynapseFailure {}

  /** Synapse itself failed while it worked on this request. */
  record Broken(String message) implements SynapseFailure {
    @Override
    public boolean concernsServer() {
      return false;
    }
  }

  /** Too many requests. A write may have landed all the same. */
  record RateLimited(String message, Optional<Duration> retryAfter) implements SynapseFailure {
    @Override
    public boolean concernsServer() {
      return false;
    }
  }

  /**
   * Requests of this sort are slow, so this one was not sent or not waited for. A write may land
   * all the same.
   */
  record Busy(String workload) implements SynapseFailure {
    @Override
    public String message() {
      return "Synapse is still busy with " + workload + ". The operator goes on when it answers.";
    }

    @Override
    public boolean concernsServer() {
      return false;
    }
  }

  /** The token is of no use. */
  record Unauthorized(String errcode, String message) implements SynapseFailure {}

  /** Whatever answered is not Synapse's admin API. */
  record NotAdminApi(String message) implements SynapseFailure {}

  /** This Synapse has no such endpoint, or is too old. */
  record Unsupported(String message) implements SynapseFailure {
    @Override
    public boolean concernsServer() {
      return false;
    }
  }

  /** Synapse understood the request and said no. */
  record Refused(int status, String errcode, String message) implements SynapseFailure {
    @Override
    public boolean concernsServer() {
      return false;
    }
  }
}
