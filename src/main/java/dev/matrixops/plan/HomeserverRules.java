package dev.matrixops.plan;

import static java.util.Objects.requireNonNullElse;

import dev.matrixops.api.AccountSpec;
import dev.matrixops.api.MatrixDirectory;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixHomeserverSpec;
import dev.matrixops.api.MatrixHomeserverSpec.Defaults;
import dev.matrixops.api.MatrixHomeserverSpec.Intervals;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.Mode;
import dev.matrixops.api.Name;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A MatrixHomeserver's spec with its defaults filled in. */
public record HomeserverRules(Name name, MatrixHomeserverSpec spec) {
  private static final Duration SWEEP_INTERVAL = Duration.ofSeconds(30);
  private static final Duration FULL_CHECK_INTERVAL = Duration.ofMinutes(10);

  public static HomeserverRules of(MatrixHomeserver homeserver) {
    return new HomeserverRules(Name.of(homeserver), homeserver.spec());
  }

  /** The address for token Secrets, if it has one of its own. Bots append a path to it. */
  public Optional<String> clientUrl() {
    return Optional.ofNullable(spec.clientUrl()).map(url -> url.replaceAll("/+$", ""));
  }

  public int maxConcurrentRequests() {
    return (int) Math.max(1, Math.min(64, requireNonNullElse(spec.maxConcurrentRequests(), 4L)));
  }

  /** How far the limit may grow while Synapse answers quickly. One that a person has set stays. */
  public int requestCeiling() {
    return spec.maxConcurrentRequests() == null ? 8 : maxConcurrentRequests();
  }

  public long deactivationLimit() {
    return requireNonNullElse(spec.deactivationLimit(), 10L);
  }

  public long removalLimit() {
    return requireNonNullElse(spec.removalLimit(), 20L);
  }

  public Duration sweepInterval() {
    return Optional.ofNullable(spec.drift())
        .map(Intervals::sweepInterval)
        .flatMap(Durations::parse)
        .orElse(SWEEP_INTERVAL);
  }

  public Duration fullCheckInterval() {
    return Optional.ofNullable(spec.drift())
        .map(Intervals::fullCheckInterval)
        .flatMap(Durations::parse)
        .orElse(FULL_CHECK_INTERVAL);
  }

  public Mode mode(AccountSpec resource) {
    return orDefault(resource.mode());
  }

  public Mode mode(MatrixRoom room) {
    return orDefault(room.spec().mode());
  }

  public Mode mode(MatrixDirectory directory) {
    return orDefault(directory.spec().mode());
  }

  private Mode orDefault(@Nullable Mode stated) {
    return Optional.ofNullable(stated)
        .or(() -> Optional.ofNullable(spec.defaults()).map(Defaults::mode))
        .orElse(Mode.ENFORCE);
  }

  public boolean adopts(MatrixUserSpec resource) {
    return Optional.ofNullable(resource.adopt())
        .or(() -> Optional.ofNullable(spec.defaults()).map(Defaults::adopt))
        .orElse(false);
  }

  /** Ignores case, as Synapse does when it decides whether a name is taken. */
  public boolean protects(String localpart) {
    return requireNonNullElse(spec.protectedLocalparts(), List.<String>of()).stream()
        .anyMatch(
            pattern ->
                Glob.matches(pattern.toLowerCase(Locale.ROOT), localpart.toLowerCase(Locale.ROOT)));
  }
}
