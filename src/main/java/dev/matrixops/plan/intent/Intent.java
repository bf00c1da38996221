package dev.matrixops.plan.intent;

import dev.matrixops.account.Attribute;
import dev.matrixops.account.Authority;
import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.plan.AuthorityRules;
import dev.matrixops.plan.DesiredAccount;
import dev.matrixops.plan.RefusedException;
import java.time.Instant;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns a MatrixUser into plain attributes. The operator, its sweep and the plan command all ask
 * here.
 *
 * @param providers the human name of each upstream provider, by its ID
 */
public record Intent(Authority authority, Map<String, String> providers, Instant now) {
  /** An avatar is taken to be the image that the status knows; see {@link #withAvatar}. */
  public DesiredAccount of(UserId id, MatrixUser user) {
    MatrixUserSpec spec = user.spec();
    DesiredAccount stated = DesiredAccount.of(id, spec);
    boolean offboards = Boolean.TRUE.equals(spec.offboarded());
    Revision desired = new Revision(offboards ? offboarded(stated) : stated);
    if (timed(desired, Field.DEACTIVATE_AFTER, spec.deactivateAfter())) {
      desired.set(new Attribute.Flag(Field.DEACTIVATED, true));
      desired.attributes.remove(Field.ERASED, new Attribute.Flag(Field.ERASED, false));
    }
    timed(desired, Field.LOGOUT_AT, spec.logoutAt());
    if (offboards) {
      return desired.done();
    }
    if (timed(desired, Field.LOCK_AFTER, spec.lockAfter())) {
      desired.set(new Attribute.Flag(Field.LOCKED, true));
    }
    if (spec.avatar() != null) {
      desired.indirect.add(Field.AVATAR);
      Optional.ofNullable(user.status().avatar())
          .ifPresent(known -> desired.set(new Attribute.Text(Field.AVATAR_URL, known.url())));
    }
    if (spec.crossSigning() != null) {
      desired.indirect.add(Field.CROSS_SIGNING);
    }
    SecretMetadata.problem(spec).ifPresent(desired::invalid);
    AuthorityRules rules = AuthorityRules.of(authority);
    desired.token = desired.token.map(token -> rules.token(token, user));
    for (Field field : List.of(Field.THREEPIDS, Field.EXTERNAL_IDS)) {
      try {
        // A list replaces all that the account has, so one bad entry voids the whole of it.
        if (desired.attributes.remove(field) instanceof Attribute.Identities list) {
          desired.set(rules.identities(list, spec, providers));
        }
      } catch (RefusedException e) {
        desired.refuse(e.refusal());
      }
    }
    InitialOnly.check(desired, spec);
    return desired.done();
  }

  /** With the URL of the image as it is now, or with no say over the avatar if that is unknown. */
  public static DesiredAccount withAvatar(DesiredAccount base, Optional<String> url) {
    Revision desired = new Revision(base);
    desired.attributes.remove(Field.AVATAR_URL);
    url.ifPresent(text -> desired.set(new Attribute.Text(Field.AVATAR_URL, text)));
    return desired.done();
  }

  public static Optional<Instant> lockTime(MatrixUserSpec spec) {
    return Schedule.time(spec.lockAfter());
  }

  public static boolean isLockDue(MatrixUserSpec spec, Instant now) {
    return Schedule.hasPassed(spec.lockAfter(), now);
  }

  /** What is left of a spec when its account is offboarded: only what restricts it. */
  public static DesiredAccount offboarded(DesiredAccount stated) {
    Map<Field, Attribute> flags = new EnumMap<>(Field.class);
    Stream.of(Field.SHADOW_BANNED, Field.SUSPENDED, Field.DEACTIVATED, Field.ERASED)
        .filter(flag -> stated.states(flag, true))
        .forEach(flag -> flags.put(flag, new Attribute.Flag(flag, true)));
    flags.put(Field.LOCKED, new Attribute.Flag(Field.LOCKED, true));
    flags.put(Field.ADMIN, new Attribute.Flag(Field.ADMIN, false));
    return new DesiredAccount(
        stated.id(),
        flags,
        Optional.empty(),
        Optional.empty(),
        Optional.empty(),
        stated.purgeMedia(),
        stated.deletionPolicy(),
        Optional.empty(),
        Set.of(Field.OFFBOARDED));
  }

  /** The same without a lock, unless the spec has a say about that. */
  public static DesiredAccount unlocked(DesiredAccount stated) {
    Revision desired = new Revision(stated);
    if (!stated.states(Field.DEACTIVATED, true)) {
      desired.attributes.putIfAbsent(Field.LOCKED, new Attribute.Flag(Field.LOCKED, false));
    }
    return desired.done();
  }

  /** Returns whether the time has passed. */
  private boolean timed(Revision desired, Field field, @Nullable String stated) {
    if (stated != null) {
      desired.indirect.add(field);
      if (Schedule.time(stated).isEmpty()) {
        desired.invalid(
            "spec." + field + " is not a time that exists. Write it like 2027-06-30T18:00:00Z.");
      }
    }
    return Schedule.hasPassed(stated, now);
  }
}
