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
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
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
  static Account single(JsonParser json, UserId expected) throws IOException {
    Account account = read(json, TimeUnit.SECONDS);
    if (!account.id().equals(expected)
        || account.get(Field.THREEPIDS).isEmpty()
        || account.get(Field.EXTERNAL_IDS).isEmpty()) {
      throw SynapseException.unexpectedReply();
    }
    return account;
  }

  static Account single(JsonNode json, UserId expected) {
    try (JsonParser members = json.traverse()) {
      members.nextToken();
      return single(members, expected);
    } catch (IOException e) {
      throw SynapseException.unexpectedReply();
    }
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
          case "threepids" ->
              attributes.put(
                  Field.THREEPIDS,
                  new Attribute.Identities(
                      Field.THREEPIDS, pairs(json, "medium", "address", Identity.Address::new)));
          case "external_ids" ->
              attributes.put(
                  Field.EXTERNAL_IDS,
                  new Attribute.Identities(
                      Field.EXTERNAL_IDS,
                      pairs(json, "auth_provider", "external_id", Identity.ExternalId::new)));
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

  /** Reads a list of objects, and makes an identity from two members of each. */
  private static Set<Identity> pairs(
      JsonParser json,
      String kindKey,
      String valueKey,
      BiFunction<String, String, Identity> identity)
      throws IOException {
    if (!json.isExpectedStartArrayToken()) {
      throw SynapseException.unexpectedReply();
    }
    Set<Identity> all = new HashSet<>();
    while (json.nextToken() == JsonToken.START_OBJECT) {
      String kind = "";
      String value = "";
      for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
        json.nextToken();
        if (key.equals(kindKey)) {
          kind = json.getValueAsString("");
        } else if (key.equals(valueKey)) {
          value = json.getValueAsString("");
        }
        json.skipChildren();
      }
      all.add(identity.apply(kind, value));
    }
    if (!json.hasToken(JsonToken.END_ARRAY)) {
      throw SynapseException.unexpectedReply();
    }
    return all;
  }
}
