package dev.matrixops.plan;

import dev.matrixops.account.Attribute;
import dev.matrixops.account.Field;
import dev.matrixops.account.Identity;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.MatrixUserSpec.DeletionPolicy;
import dev.matrixops.api.MatrixUserSpec.Medium;
import dev.matrixops.api.Reason;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Reads one spec as people type it. An invalid field is noted and left out, so that the rest still
 * counts.
 */
final class SpecReader {
  private static final Duration DEFAULT_TTL = Duration.ofDays(30);

  private final Map<Field, Attribute> attributes = new EnumMap<>(Field.class);
  private final List<Refusal> problems = new ArrayList<>();

  DesiredAccount read(UserId id, MatrixUserSpec spec) {
    text(Field.DISPLAY_NAME, spec.displayName());
    text(Field.AVATAR_URL, spec.avatarUrl());
    text(Field.USER_TYPE, spec.userType());
    flag(Field.ADMIN, spec.admin());
    identities(Field.THREEPIDS, spec.threepids(), this::address);
    identities(Field.EXTERNAL_IDS, spec.externalIds(), this::externalId);
    flag(Field.SHADOW_BANNED, spec.shadowBanned());
    flag(Field.LOCKED, spec.locked());
    flag(Field.SUSPENDED, spec.suspended());
    flag(Field.DEACTIVATED, spec.deactivated());
    if (Boolean.TRUE.equals(spec.erased()) && !Boolean.TRUE.equals(spec.deactivated())) {
      invalid("spec.erased needs deactivated: true as well.");
    } else {
      flag(Field.ERASED, spec.erased());
    }
    if (spec.onDeletion() == DeletionPolicy.UNKNOWN) {
      problems.add(Refusal.unknownValue("spec.deletionPolicy"));
    }
    Optional<DesiredToken> token = Optional.ofNullable(spec.accessToken()).flatMap(this::token);
    Optional<Duration> maxIdle =
        Optional.ofNullable(spec.devices())
            .flatMap(devices -> duration("spec.devices.maxIdle", devices.maxIdle()));
    return new DesiredAccount(
        id,
        Collections.unmodifiableMap(attributes),
        Optional.ofNullable(spec.password()),
        token,
        maxIdle,
        Boolean.TRUE.equals(spec.purgeMedia()),
        spec.onDeletion(),
        problems.stream().findFirst());
  }

  private void text(Field field, @Nullable String value) {
    if (value != null && value.indexOf('\0') >= 0) {
      invalid("spec." + field + " holds a NUL character, which Synapse cannot store. Remove it.");
    } else if (value != null) {
      attributes.put(field, new Attribute.Text(field, value).canonical());
    }
  }

  private void flag(Field field, @Nullable Boolean value) {
    if (value != null) {
      attributes.put(field, new Attribute.Flag(field, value));
    }
  }

  /** A list replaces all that the account has, so one bad entry voids the whole of it. */
  private <T> void identities(
      Field field, @Nullable List<T> entries, Function<T, Optional<? extends Identity>> reader) {
    if (entries == null) {
      return;
    }
    List<Identity> read =
        entries.stream().<Identity>flatMap(entry -> reader.apply(entry).stream()).toList();
    if (read.size() == entries.size()) {
      attributes.put(field, new Attribute.Identities(field, Set.copyOf(read)));
    }
  }

  private Optional<Identity.Address> address(MatrixUserSpec.Threepid entry) {
    if (entry.medium() == Medium.UNKNOWN) {
      problems.add(Refusal.unknownValue("spec.threepids[].medium"));
      return Optional.empty();
    }
    boolean email = entry.medium() == Medium.EMAIL;
    Optional<Identity.Address> address =
        new Identity.Address(
                email ? Identity.Address.EMAIL : Identity.Address.MSISDN, entry.address())
            .parse();
    if (address.isEmpty()) {
      invalid(
          "\""
              + entry.address()
              + "\" in spec.threepids "
              + (email
                  ? "is not one email address. Write it like bot@example.org."
                  : "is not clearly an international phone number. Write the country code and leave"
                      + " out any trunk 0, like +44 7700 900123."));
    }
    return address;
  }

  private Optional<Identity.ExternalId> externalId(MatrixUserSpec.ExternalId entry) {
    Identity.ExternalId link =
        new Identity.ExternalId(entry.authProvider(), entry.externalId()).canonical();
    if (link.provider().isEmpty() || link.id().isEmpty() || link.toString().indexOf('\0') >= 0) {
      invalid(
          "An entry of spec.externalIds is blank or holds a NUL character. Give both authProvider"
              + " and externalId as plain text.");
      return Optional.empty();
    }
    return Optional.of(link);
  }

  private Optional<DesiredToken> token(MatrixUserSpec.AccessToken spec) {
    String deviceId = spec.deviceId();
    if (deviceId != null) {
      return Optional.of(
          new DesiredToken.OnDevice(
              spec.secretName(), deviceId, Optional.ofNullable(spec.deviceName())));
    }
    String ttl = spec.ttl();
    return (ttl == null ? Optional.of(DEFAULT_TTL) : duration("spec.accessToken.ttl", ttl))
        .map(life -> new DesiredToken.Expiring(spec.secretName(), life));
  }

  private Optional<Duration> duration(String field, String text) {
    Optional<Duration> duration = Durations.parse(text);
    if (duration.isEmpty()) {
      problems.add(Durations.invalid(field));
    }
    return duration;
  }

  private void invalid(String message) {
    problems.add(new Refusal(Reason.INVALID_SPEC, message));
  }
}
