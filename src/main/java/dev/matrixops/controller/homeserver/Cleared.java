package dev.matrixops.controller.homeserver;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.matrixops.account.Account;
import dev.matrixops.account.Attribute;
import dev.matrixops.account.Field;
import dev.matrixops.api.AccountResource;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.plan.intent.Intent;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import okio.ByteString;

/**
 * The resources in which a sweep has found nothing amiss, each with a digest of the evidence. The
 * same evidence under the same rules would give the same verdict, so later sweeps spare themselves
 * the plan. Not thread-safe.
 */
final class Cleared {
  private final Map<String, ByteString> byUid = new HashMap<>();
  private final MessageDigest hash;
  private List<Object> rules = List.of();

  Cleared() {
    try {
      // A person chooses their own name, so no weaker hash will do.
      hash = MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }

  /**
   * Begins a sweep.
   *
   * @param rules whatever bears on the verdicts of all resources
   * @param resources how many there are, which bounds what is kept of deleted ones
   */
  void begin(List<Object> rules, int resources) {
    if (!rules.equals(this.rules) || byUid.size() > resources) {
      byUid.clear();
    }
    this.rules = rules;
  }

  boolean wasCleared(AccountResource resource, ByteString evidence) {
    return evidence.equals(byUid.get(resource.getMetadata().getUid()));
  }

  void clear(AccountResource resource, ByteString evidence) {
    byUid.put(resource.getMetadata().getUid(), evidence);
  }

  /** {@code naming} are all resources that name the account's localpart, on any homeserver. */
  ByteString evidence(List<AccountResource> naming, Optional<Account> row, Instant now) {
    StringBuilder facts = new StringBuilder(128);
    for (AccountResource resource : naming) {
      boolean lockIsDue =
          resource.spec() instanceof MatrixUserSpec spec
              && !Intent.lockTime(spec).orElse(Instant.MAX).isAfter(now);
      facts.append(resource.getMetadata().getResourceVersion()).append(lockIsDue ? '!' : ',');
    }
    if (row.isPresent()) {
      Account account = row.get();
      facts.append('@').append(account.createdAt().getEpochSecond());
      facts.append(account.foreign() ? 'F' : 'f').append(account.seen() ? 'S' : 's');
      append(facts, account.attributes());
      append(facts.append('/'), account.dissent());
    }
    return ByteString.of(hash.digest(facts.toString().getBytes(UTF_8)));
  }

  private static void append(StringBuilder facts, Map<Field, Attribute> attributes) {
    for (Attribute attribute : attributes.values()) {
      String text = attribute.text();
      facts.append(attribute.field().name()).append(' ');
      facts.append(text.length()).append(' ').append(text);
    }
  }
}
