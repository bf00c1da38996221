package dev.matrixops.plan.intent;

import dev.matrixops.account.Attribute;
import dev.matrixops.account.Authority;
import dev.matrixops.account.Field;
import dev.matrixops.account.Identity;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.Name;
import dev.matrixops.plan.DesiredAccount;
import dev.matrixops.plan.DesiredToken;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.Comparator;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Turns a MatrixUser into plain attributes. The operator, its sweep and the plan command all ask
 * here.
 *
 * @param providers the human name of each of MAS's upstream providers, by its ID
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
    if (authority == Authority.MAS_CLIENT) {
      desired.token = desired.token.map(token -> session(token, user));
      resolveProviders(desired);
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

  /** The chosen device follows from the resource's name, so that it outlives any lost record. */
  private static DesiredToken session(DesiredToken token, MatrixUser user) {
    boolean admin = Boolean.TRUE.equals(user.spec().admin());
    if (token instanceof DesiredToken.OnDevice declared) {
      return new DesiredToken.Session(
          token.secretName(), Optional.empty(), declared.deviceId(), declared.deviceName(), admin);
    }
    return new DesiredToken.Session(
        token.secretName(),
        Optional.of(((DesiredToken.Expiring) token).ttl()),
        "BOT" + HexFormat.of().withUpperCase().toHexDigits(Name.of(user).toString().hashCode()),
        Optional.empty(),
        admin);
  }

  /** A list replaces all that the account has, so one unknown provider voids the whole of it. */
  private void resolveProviders(Revision desired) {
    if (!(desired.attributes.remove(Field.EXTERNAL_IDS) instanceof Attribute.Identities links)) {
      return;
    }
    Set<Identity> resolved = new HashSet<>();
    for (Identity member :
        links.members().stream().sorted(Comparator.comparing(Identity::toString)).toList()) {
      var link = (Identity.ExternalId) member;
      List<String> ids = providersCalled(link.provider());
      if (ids.size() != 1) {
        desired.invalid(
            "MAS has "
                + (ids.isEmpty() ? "no upstream provider" : "several upstream providers")
                + " called \""
                + link.provider()
                + "\". In spec.externalIds, give a provider's id from MAS's configuration, or a"
                + " human_name that only one has."
                + (ids.isEmpty() ? "" : " Their IDs are " + String.join(", ", ids) + "."));
        return;
      }
      resolved.add(new Identity.ExternalId(ids.get(0), link.id()));
    }
    desired.set(new Attribute.Identities(Field.EXTERNAL_IDS, Set.copyOf(resolved)));
  }

  /** The IDs of the providers that this name or ID can mean. */
  public List<String> providersCalled(String name) {
    return providers.containsKey(name)
        ? List.of(name)
        : providers.entrySet().stream()
            .filter(entry -> entry.getValue().equals(name))
            .map(Map.Entry::getKey)
            .toList();
  }
}
