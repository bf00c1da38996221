package dev.matrixops.controller.homeserver;

import dev.matrixops.account.Account;
import dev.matrixops.account.Attribute;
import dev.matrixops.account.Field;
import dev.matrixops.api.AccountResource;
import dev.matrixops.plan.pass.Needs;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The resources in which a sweep has found nothing amiss, each with the evidence. The same evidence
 * under the same rules would give the same verdict, so later sweeps spare themselves the plan. Not
 * thread-safe.
 */
final class VerdictCache {
  private final Map<String, String> byUid = new HashMap<>();
  private List<Object> rules = List.of();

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

  boolean wasInOrder(AccountResource resource, String evidence) {
    return evidence.equals(byUid.get(resource.getMetadata().getUid()));
  }

  void noteInOrder(AccountResource resource, String evidence) {
    byUid.put(resource.getMetadata().getUid(), evidence);
  }

  /**
   * A text that no other state of the account shares. It is not hashed: a person chooses their own
   * name, so only a slow hash would do.
   *
   * @param naming all resources that name the account's localpart, on any homeserver
   */
  static String evidence(List<AccountResource> naming, Optional<Account> row, Instant now) {
    StringBuilder facts = new StringBuilder(128);
    for (AccountResource resource : naming) {
      facts.append(resource.getMetadata().getResourceVersion()).append(',');
      Needs.nextChange(resource, now).ifPresent(time -> facts.append(time).append('!'));
    }
    if (row.isPresent()) {
      Account account = row.get();
      facts.append('@').append(account.createdAt().getEpochSecond());
      facts.append(account.foreign() ? 'F' : 'f').append(account.seen() ? 'S' : 's');
      append(facts, account.attributes());
      append(facts.append('/'), account.dissent());
    }
    return facts.toString();
  }

  private static void append(StringBuilder facts, Map<Field, Attribute> attributes) {
    for (Attribute attribute : attributes.values()) {
      facts.append(attribute.field().name());
      if (attribute instanceof Attribute.Flag flag) {
        facts.append(flag.on() ? '+' : '-');
      } else if (attribute instanceof Attribute.Identities list) {
        list.members().forEach(member -> append(facts, member.toString()));
      } else {
        append(facts, attribute.text());
      }
    }
  }

  private static void append(StringBuilder facts, String text) {
    facts.append(text.length()).append(' ').append(text);
  }
}
