package dev.matrixops.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.matrixops.account.Account;
import dev.matrixops.account.Attribute;
import dev.matrixops.account.Authority;
import dev.matrixops.account.Field;
import dev.matrixops.account.Identity;
import dev.matrixops.account.Ratelimit;
import dev.matrixops.account.UserId;
import dev.matrixops.manifest.ManifestYaml;
import dev.matrixops.manifest.Problem;
import dev.matrixops.manifest.Schemas;
import dev.matrixops.plan.AuthorityRules;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Describes an account in manifests that match it. What the CRDs cannot express is left out. */
record AccountManifests(Template template, Authority authority, Schemas schemas) {
  Exported of(Account account, Optional<Ratelimit> ratelimit) {
    return of(account, ratelimit, List.of());
  }

  Exported of(Account account, Optional<Ratelimit> ratelimit, List<Map<String, Object>> rooms) {
    UserId id = account.id();
    Optional<String> undeclarable = AuthorityRules.of(authority).undeclarable(account);
    if (undeclarable.isPresent()) {
      return Exported.leftOut(id, undeclarable.get());
    }
    List<String> omissions = new ArrayList<>();
    Map<String, Object> fields = new LinkedHashMap<>();
    for (Attribute attribute : worthStating(account)) {
      if (attribute.field() == Field.ADMIN && account.contradicting(attribute).isPresent()) {
        omissions.add("admin is left out: it is off, but sessions with an admin's rights remain.");
      } else if (account.get(attribute.field()).filter(attribute::sameAs).isEmpty()) {
        omissions.add(attribute.field() + " is left out: it has entries that cannot be declared.");
      } else if (isReadable(attribute)) {
        fields.put(attribute.field().toString(), value(attribute));
      } else {
        omissions.add(attribute.field() + " is left out: Synapse holds a malformed value.");
      }
    }
    if (!rooms.isEmpty()) {
      fields.put(Field.ROOMS.toString(), rooms);
    }
    for (Problem problem : schemas.problems(template.resource("MatrixUser", id, fields))) {
      String field = problem.field().replaceFirst("^spec\\.(\\w+).*", "$1");
      if (field.equals(Field.USER_ID.toString())) {
        return Exported.leftOut(id, explain(problem));
      }
      if (fields.remove(field) != null) {
        omissions.add(field + " is left out: " + explain(problem));
      }
    }
    Optional<Map<String, Object>> limit = ratelimit.map(found -> ratelimit(id, found));
    List<Problem> invalid = limit.map(schemas::problems).orElse(List.of());
    invalid.forEach(problem -> omissions.add("The rate limit is left out: " + explain(problem)));
    return new Exported(
        id,
        ManifestYaml.document(template.resource("MatrixUser", id, fields), omissions)
            + (limit.isPresent() && invalid.isEmpty()
                ? ManifestYaml.document(limit.get(), List.of())
                : ""),
        omissions);
  }

  /**
   * Once enforced, "locked: false" would undo a moderator's lock, and "externalIds: []" a person's
   * first single sign-on. So what is off or empty stays unmanaged, except for admin: there, undoing
   * is the point.
   */
  private List<Attribute> worthStating(Account account) {
    boolean dead = account.is(Field.DEACTIVATED);
    return Stream.of(Field.values())
        .filter(authority::permits)
        .filter(field -> !dead || !(field.isProfile() || field == Field.THREEPIDS))
        .flatMap(field -> account.get(field).flatMap(authority::effective).stream())
        .map(Attribute::canonical)
        .filter(attribute -> attribute.field() == Field.ADMIN || !isBlank(attribute))
        .toList();
  }

  private Map<String, Object> ratelimit(UserId id, Ratelimit limit) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put(Field.MESSAGES_PER_SECOND.toString(), limit.messagesPerSecond());
    fields.put(Field.BURST_COUNT.toString(), limit.burstCount());
    // The override was there first, so backing out of a take-over must not remove it.
    fields.put(Field.DELETION_POLICY.toString(), "Retain");
    return template.resource("UserRatelimit", id, fields);
  }

  private static boolean isBlank(Attribute attribute) {
    if (attribute instanceof Attribute.Identities list) {
      return list.members().isEmpty();
    }
    return attribute instanceof Attribute.Flag flag ? !flag.on() : attribute.text().isEmpty();
  }

  /** Whether the operator would accept it. The schema alone lets these through. */
  private static boolean isReadable(Attribute attribute) {
    String text = attribute.text();
    return text.indexOf('\0') < 0
        && UTF_8.newEncoder().canEncode(text)
        && !(attribute instanceof Attribute.Identities list
            && list.members().stream()
                .anyMatch(
                    member ->
                        member instanceof Identity.Address stored && stored.parse().isEmpty()));
  }

  private static Object value(Attribute attribute) {
    if (attribute instanceof Attribute.Identities list) {
      return list.members().stream()
          .sorted(Comparator.comparing(Identity::toString))
          .map(AccountManifests::entry)
          .toList();
    }
    return attribute instanceof Attribute.Flag flag ? flag.on() : attribute.text();
  }

  private static Map<String, String> entry(Identity identity) {
    Map<String, String> entry = new LinkedHashMap<>();
    if (identity instanceof Identity.Address address) {
      entry.put("medium", address.medium());
      entry.put("address", address.address());
    } else if (identity instanceof Identity.ExternalId link) {
      entry.put("authProvider", link.provider());
      entry.put("externalId", link.id());
    }
    return entry;
  }

  private static String explain(Problem problem) {
    return problem.field() + ": " + problem.message() + ".";
  }
}
