package dev.matrixops.synapse;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.account.Account;
import dev.matrixops.account.Attribute;
import dev.matrixops.account.Field;
import dev.matrixops.account.Identity;
import dev.matrixops.account.UserId;
import java.io.IOException;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Translates between accounts and Synapse's JSON. */
final class AccountJson {
  private static final Map<Field, String> TEXTS =
      Map.of(
          Field.DISPLAY_NAME,
          "displayname",
          Field.AVATAR_URL,
          "avatar_url",
          Field.USER_TYPE,
          "user_type");
  private static final Map<Field, String> FLAGS =
      Map.of(
          Field.ADMIN,
          "admin",
          Field.SHADOW_BANNED,
          "shadow_banned",
          Field.LOCKED,
          "locked",
          Field.SUSPENDED,
          "suspended",
          Field.DEACTIVATED,
          "deactivated",
          Field.ERASED,
          "erased");

  private static final Map<String, Field> BY_NAME =
      Stream.concat(TEXTS.entrySet().stream(), FLAGS.entrySet().stream())
          .collect(Collectors.toMap(Map.Entry::getValue, Map.Entry::getKey));

  /** A text that a reply leaves out is empty, while such a flag is unknown. */
  private static final Map<Field, Attribute> UNSET =
      new EnumMap<>(
          TEXTS.keySet().stream()
              .collect(
                  Collectors.<Field, Field, Attribute>toMap(
                      field -> field, field -> new Attribute.Text(field, ""))));

  private AccountJson() {}

  /** Reads the reply to a GET or PUT of one account, which must be the one that was asked for. */
  static Account single(JsonNode json, UserId expected) {
    Account account;
    try (JsonParser members = json.traverse()) {
      members.nextToken();
      account = read(members, TimeUnit.SECONDS);
    } catch (IOException e) {
      throw SynapseException.unexpectedReply();
    }
    if (!account.id().equals(expected)
        || !json.path("threepids").isArray()
        || !json.path("external_ids").isArray()) {
      throw SynapseException.unexpectedReply();
    }
    Set<Identity> addresses = new HashSet<>();
    json.path("threepids")
        .forEach(
            entry ->
                addresses.add(new Identity.Address(text(entry, "medium"), text(entry, "address"))));
    Set<Identity> links = new HashSet<>();
    json.path("external_ids")
        .forEach(
            entry ->
                links.add(
                    new Identity.ExternalId(
                        text(entry, "auth_provider"), text(entry, "external_id"))));
    return account.with(
        List.of(
            new Attribute.Identities(Field.THREEPIDS, addresses),
            new Attribute.Identities(Field.EXTERNAL_IDS, links)));
  }

  /** Reads a row of the list, where the creation time is in milliseconds. */
  static Account row(JsonParser json) throws IOException {
    return read(json, TimeUnit.MILLISECONDS);
  }

  /** Adds an attribute to the body of a PUT. */
  static void write(Attribute attribute, ObjectNode body) {
    if (attribute instanceof Attribute.Flag flag) {
      body.put(FLAGS.get(flag.field()), flag.on());
    } else if (attribute instanceof Attribute.Identities identities) {
      ArrayNode list =
          body.putArray(identities.field() == Field.THREEPIDS ? "threepids" : "external_ids");
      identities.members().stream()
          .sorted(Comparator.comparing(Identity::toString))
          .forEach(identity -> write(identity, list.addObject()));
    } else if (attribute.field() == Field.USER_TYPE && attribute.text().isEmpty()) {
      // The one field that null clears; the others refuse null.
      body.putNull(TEXTS.get(Field.USER_TYPE));
    } else {
      body.put(TEXTS.get(attribute.field()), attribute.text());
    }
  }

  /** A string member, or the empty string for null or none. */
  static String text(JsonNode json, String name) {
    return json.path(name).asText("");
  }

  private static void write(Identity identity, ObjectNode entry) {
    if (identity instanceof Identity.Address address) {
      entry.put("medium", address.medium()).put("address", address.address());
    } else if (identity instanceof Identity.ExternalId link) {
      entry.put("auth_provider", link.provider()).put("external_id", link.id());
    }
  }

  /** Builds no tree, because a sweep reads every account there is. */
  private static Account read(JsonParser json, TimeUnit creationUnit) throws IOException {
    if (!json.isExpectedStartObjectToken()) {
      throw SynapseException.unexpectedReply();
    }
    Map<Field, Attribute> attributes = new EnumMap<>(UNSET);
    String name = "";
    long created = 0;
    boolean foreign = false;
    boolean seen = false;
    for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
      boolean present = json.nextToken() != JsonToken.VALUE_NULL;
      Field field = BY_NAME.get(key);
      if (field != null) {
        attributes.put(
            field,
            UNSET.containsKey(field)
                ? new Attribute.Text(field, json.getValueAsString(""))
                // This also reads the 0 and 1 of some versions and databases.
                : new Attribute.Flag(field, json.getValueAsBoolean()));
      } else {
        switch (key) {
          case "name" -> name = json.getValueAsString("");
          case "creation_ts" -> created = creationUnit.toSeconds(json.getValueAsLong());
          case "is_guest" -> foreign |= json.getValueAsBoolean();
          case "appservice_id" -> foreign |= present;
          case "last_seen_ts" -> seen = present;
          default -> {}
        }
      }
      json.skipChildren();
    }
    if (!attributes.containsKey(Field.DEACTIVATED) || !attributes.containsKey(Field.ADMIN)) {
      throw SynapseException.unexpectedReply();
    }
    return new Account(
        UserId.parse(name).orElseThrow(SynapseException::unexpectedReply),
        Collections.unmodifiableMap(attributes),
        Instant.ofEpochSecond(created),
        foreign,
        seen);
  }
}
