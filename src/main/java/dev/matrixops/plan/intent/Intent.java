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
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Map;
import java.util.Optional;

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
    Revision desired = new Revision(DesiredAccount.of(id, spec));
    if (spec.lockAfter() != null) {
      lockAfter(desired, spec);
    }
    if (spec.avatar() != null) {
      desired.indirect.add(Field.AVATAR);
      Optional.ofNullable(user.status().avatar())
          .ifPresent(known -> desired.set(new Attribute.Text(Field.AVATAR_URL, known.url())));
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

  /** Empty also when it is not a time. */
  public static Optional<Instant> lockTime(MatrixUserSpec spec) {
    try {
      return Optional.ofNullable(spec.lockAfter())
          .map(text -> OffsetDateTime.parse(text).toInstant());
    } catch (DateTimeParseException e) {
      return Optional.empty();
    }
  }

  public static boolean isLockDue(MatrixUserSpec spec, Instant now) {
    return lockTime(spec).filter(time -> !now.isBefore(time)).isPresent();
  }

  private void lockAfter(Revision desired, MatrixUserSpec spec) {
    desired.indirect.add(Field.LOCK_AFTER);
    if (lockTime(spec).isEmpty()) {
      desired.invalid(
          "spec.lockAfter is not a time that exists. Write it like 2027-06-30T18:00:00Z.");
    } else if (isLockDue(spec, now)) {
      desired.set(new Attribute.Flag(Field.LOCKED, true));
    }
  }
}
