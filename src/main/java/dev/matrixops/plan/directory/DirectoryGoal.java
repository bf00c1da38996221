package dev.matrixops.plan.directory;

import dev.matrixops.account.UserId;
import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixDirectory;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Mode;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.plan.Durations;
import dev.matrixops.plan.HomeserverRules;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.pass.ClusterView;
import dev.matrixops.plan.pass.Gate;
import dev.matrixops.plan.pass.ServerIdentity;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;

/**
 * A MatrixDirectory that may be read.
 *
 * @param operators the accounts on which the operator's access rests
 */
public record DirectoryGoal(
    MatrixDirectory directory,
    MatrixHomeserver homeserver,
    String serverName,
    Set<UserId> operators,
    Instant now) {
  private static final Duration INTERVAL = Duration.ofMinutes(5);
  private static final int LONGEST_LABEL = 63;

  /** Throws a refusal unless the directory may be read. Synapse need not answer for that. */
  public static DirectoryGoal of(MatrixDirectory directory, Gate gate, Instant now) {
    ClusterView cluster = gate.cluster();
    cluster
        .unreadable(directory)
        .ifPresent(
            why -> {
              throw why.raise();
            });
    Gate.requireUnpaused(directory);
    if (!directory.homeserver().namespace().equals(Name.of(directory).namespace())) {
      throw new Refusal(
              Reason.FORBIDDEN,
              "A MatrixDirectory must be in the namespace of its MatrixHomeserver. Move it there.")
          .raise();
    }
    if (Name.of(directory).name().length() > LONGEST_LABEL) {
      throw new Refusal(
              Reason.INVALID_SPEC,
              "Its name becomes a label, so choose one of at most 63 characters.")
          .raise();
    }
    MatrixHomeserver homeserver =
        cluster
            .homeserverOf(directory)
            .orElseThrow(
                () ->
                    new Refusal(
                            Reason.HOMESERVER_NOT_FOUND,
                            "The MatrixHomeserver "
                                + directory.homeserver()
                                + " does not exist. Create it, or move this MatrixDirectory to the"
                                + " namespace of yours.")
                        .raise());
    Gate.requireUnpaused(homeserver);
    ServerIdentity server = cluster.identity(homeserver);
    if (server.name().isEmpty() || cluster.unreadable(homeserver).isPresent()) {
      throw Gate.notReady(directory.homeserver()).raise();
    }
    if (HomeserverRules.of(homeserver).mode(directory) == Mode.UNKNOWN) {
      throw Refusal.unknownValue("spec.mode").raise();
    }
    return new DirectoryGoal(
        directory, homeserver, server.name().get(), gate.operators(server), now);
  }

  public static Duration interval(MatrixDirectory directory) {
    return Optional.ofNullable(directory.spec().interval())
        .flatMap(Durations::parse)
        .orElse(INTERVAL);
  }

  public boolean observes() {
    return HomeserverRules.of(homeserver).mode(directory) == Mode.OBSERVE;
  }

  String name() {
    return Name.of(directory).name();
  }

  UserId account(String userId) {
    return UserId.of(userId, serverName);
  }

  boolean writes(MatrixUser user) {
    return Contract.directoryOf(user).equals(name())
        && Name.of(user).namespace().equals(Name.of(directory).namespace())
        && user.homeserver().equals(directory.homeserver());
  }

  boolean protects(String userId) {
    return HomeserverRules.of(homeserver).protects(UserId.localpartOf(userId))
        || operators.contains(account(userId));
  }
}
