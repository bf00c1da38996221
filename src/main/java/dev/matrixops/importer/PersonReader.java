package dev.matrixops.importer;

import dev.matrixops.account.Field;
import dev.matrixops.account.Identity;
import dev.matrixops.account.Identity.Address;
import dev.matrixops.account.UserId;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Decides what one row declares. As in an export, what is blank or switched off stays unmanaged,
 * except for admin, so that a list never lifts a moderator's ban.
 */
final class PersonReader {
  private static final Pattern DIGITS = Pattern.compile("[0-9]+");
  private static final Pattern NEW_LOCALPART = Pattern.compile("(?!_)[a-z0-9._=/+-]+");
  private static final Pattern ROUNDED = Pattern.compile("[0-9]+[.,][0-9]+([eE]\\+[0-9]+)?");
  private static final Pattern ROOM = Pattern.compile("(.+?)(?:=(-?[0-9]{1,9})(?:\\.0+)?)?");
  private static final Map<Column, Field> RESTRICTIONS =
      Map.of(
          Column.LOCKED, Field.LOCKED,
          Column.SUSPENDED, Field.SUSPENDED,
          Column.SHADOW_BANNED, Field.SHADOW_BANNED,
          Column.DEACTIVATED, Field.DEACTIVATED,
          Column.ERASED, Field.ERASED);

  private final Cells cells;
  private final Layout layout;
  private final Request request;
  private final Map<Field, Object> fields = new EnumMap<>(Field.class);
  private final Map<Identity, Column> identities = new LinkedHashMap<>();

  PersonReader(Cells cells, Layout layout, Request request) {
    this.cells = cells;
    this.layout = layout;
    this.request = request;
  }

  /** Empty for a row that is left out. One whose name is refused has an empty user ID. */
  Optional<Person> read() {
    Optional<String> stranger = stranger();
    if (stranger.isPresent()) {
      cells.leaveOut(stranger.get());
      return Optional.empty();
    }
    String userId = userId();
    restrictions();
    standing();
    // The operator writes none of these for a deactivated account.
    if (!fields.containsKey(Field.DEACTIVATED)) {
      profile();
      addresses();
      rooms();
    }
    externalId();
    SortedSet<String> groups = cells.groups();
    request
        .adminGroups()
        .ifPresent(admins -> fields.put(Field.ADMIN, !Collections.disjoint(admins, groups)));
    String id =
        cells.text(layout.has(Column.DIRECTORY_ID) ? Column.DIRECTORY_ID : Column.EXTERNAL_ID);
    return Optional.of(new Person(userId, fields, identities, id, groups, isUndecided()));
  }

  private Optional<String> stranger() {
    if (cells.is(Column.GUEST)
        || cells.text(Column.USER_ID).toUpperCase(Locale.ROOT).contains("#EXT#")) {
      return Optional.of("a guest");
    }
    // Keycloak's REST API leaves out the client, so that only the name shows a service account.
    if (!cells.text(Column.SERVICE).isEmpty()
        || (layout.format() == Format.KEYCLOAK
            && cells.text(Column.USER_ID).startsWith("service-account-"))) {
      return Optional.of("a service's own account");
    }
    return layout.format() == Format.ENTRA_TEMPLATE
            && cells.text(Column.DISPLAY_NAME).startsWith("Example: ")
        ? Optional.of("the template's example")
        : Optional.empty();
  }

  private String userId() {
    String name = Cells.unguarded(cells.name(Column.USER_ID));
    Optional<UserId> full = layout.naming() == Naming.LOGIN ? Optional.empty() : UserId.parse(name);
    String localpart = full.map(UserId::localpart).orElseGet(() -> layout.naming().localpart(name));
    Optional<String> objection =
        objection(localpart, full)
            .or(() -> full.isPresent() ? Optional.empty() : layout.naming().objection(name));
    if (objection.isPresent()) {
      cells.error(Column.USER_ID, name.isEmpty() ? "is blank; name the account" : objection.get());
      return "";
    }
    if (!NEW_LOCALPART.matcher(localpart).matches()) {
      cells.warn(Column.USER_ID, "is kept as it is, but Synapse creates no account of that name");
    }
    if (full.isPresent()) {
      return name;
    }
    if (localpart.contains("=") && !localpart.equalsIgnoreCase(name)) {
      cells.warn(Column.USER_ID, "has characters that become =xx, as they do in single sign-on");
    }
    return request
        .serverName()
        .map(server -> new UserId(localpart, server).toString())
        .orElse(localpart);
  }

  private Optional<String> objection(String localpart, Optional<UserId> full) {
    if (localpart.isEmpty()) {
      return Optional.of("must be a user name, or a full ID such as @name:example.org");
    }
    if (DIGITS.matcher(localpart).matches()) {
      return Optional.of("gives a name of digits alone, which Synapse keeps for guests");
    }
    if (ROUNDED.matcher(cells.text(Column.USER_ID)).matches()) {
      return Optional.of("is a number as a spreadsheet writes it, and no user name");
    }
    return full.flatMap(
            id -> request.serverName().filter(server -> !server.equals(id.serverName())))
        .map(server -> "is not an account of " + server);
  }

  private void restrictions() {
    for (Column column : Column.values()) {
      Field field = RESTRICTIONS.get(column);
      if (field != null && cells.is(column)) {
        fields.put(field, true);
      }
    }
    if (fields.containsKey(Field.DEACTIVATED)) {
      cells.warn(Column.DEACTIVATED, "deactivates the account, which cannot be undone");
    }
    if (!cells.flag(Column.ENABLED).orElse(true)) {
      fields.put(Field.LOCKED, true);
    }
    if (isUndecided()) {
      cells.warn(Column.ENABLED, "is blank, so the account is not locked");
    }
  }

  private boolean isUndecided() {
    return layout.has(Column.ENABLED)
        && cells.text(Column.ENABLED).isEmpty()
        && !fields.containsKey(Field.LOCKED);
  }

  private void standing() {
    String role = cells.text(Column.ROLE).toLowerCase(Locale.ROOT);
    switch (role) {
      case "" -> {}
      case "admin", "user" -> fields.put(Field.ADMIN, role.equals("admin"));
      case "bot", "support" -> fields.putAll(Map.of(Field.ADMIN, false, Field.USER_TYPE, role));
      default -> cells.error(Column.ROLE, "must be admin, user, bot or support");
    }
    cells.flag(Column.ADMIN).ifPresent(admin -> fields.put(Field.ADMIN, admin));
    // Synapse's own two types are in lower case; those that a server defines may be in any.
    String type = cells.text(Column.USER_TYPE);
    state(Field.USER_TYPE, type.matches("(?i)bot|support") ? type.toLowerCase(Locale.ROOT) : type);
  }

  private void profile() {
    String name = cells.name(Column.DISPLAY_NAME);
    state(
        Field.DISPLAY_NAME,
        name.isEmpty()
            ? (cells.name(Column.FIRST_NAME) + " " + cells.name(Column.LAST_NAME)).strip()
            : name);
    String avatar = cells.text(Column.AVATAR_URL);
    if (avatar.isEmpty() || avatar.startsWith("mxc://")) {
      state(Field.AVATAR_URL, avatar);
    } else {
      cells.warn(Column.AVATAR_URL, "is left out: it is no mxc:// URL");
    }
  }

  private void addresses() {
    cells.items(Column.EMAIL).forEach(address -> email(Column.EMAIL, address));
    for (String number : cells.items(Column.PHONE)) {
      // Without a +, nothing tells a country code from an area code.
      phone(Column.PHONE, Cells.unguarded(number).startsWith("+") ? Cells.unguarded(number) : "");
    }
    for (String entry : cells.items(Column.THREEPIDS)) {
      int colon = entry.indexOf(':');
      String address = entry.substring(colon + 1);
      switch (entry.substring(0, Math.max(colon, 0)).strip().toLowerCase(Locale.ROOT)) {
        case Address.EMAIL -> email(Column.THREEPIDS, address);
        case Address.MSISDN -> phone(Column.THREEPIDS, address);
        default ->
            cells.error(
                Column.THREEPIDS, "must read like email:name@example.org,msisdn:447700900123");
      }
    }
    state(
        Field.THREEPIDS,
        identities.keySet().stream()
            .map(Address.class::cast)
            .sorted(Comparator.comparing(Address::toString))
            .map(each -> pair("medium", each.medium(), "address", each.address()))
            .toList());
  }

  private void email(Column column, String text) {
    new Address(Address.EMAIL, text)
        .parse()
        .ifPresentOrElse(
            address -> identities.put(address, column),
            () -> cells.error(column, "must hold an email address, such as name@example.org"));
  }

  private void phone(Column column, String text) {
    new Address(Address.MSISDN, text)
        .parse()
        .ifPresentOrElse(
            number -> identities.put(number, column),
            () ->
                cells.warn(
                    column,
                    "a number is left out: write it with its country code, like +44 7700 900123"));
  }

  private void externalId() {
    String id = cells.text(Column.EXTERNAL_ID);
    if (!id.isEmpty()) {
      String provider = request.authProvider().orElseThrow();
      identities.put(new Identity.ExternalId(provider, id), Column.EXTERNAL_ID);
      state(Field.EXTERNAL_IDS, List.of(pair("authProvider", provider, "externalId", id)));
    }
  }

  private void rooms() {
    Set<String> rooms = new TreeSet<>();
    Map<String, Long> levels = new HashMap<>();
    cells.items(Column.ROOMS).stream()
        .flatMap(item -> Stream.of(item.split("\\s+")))
        .map(ROOM::matcher)
        .filter(Matcher::matches)
        .forEach(
            found -> {
              String room = found.group(1);
              if (room.indexOf('=', room.lastIndexOf(':')) >= 0) {
                cells.error(Column.ROOMS, "has a power level that is no whole number");
                return;
              }
              rooms.add(room);
              Long level = found.group(2) == null ? null : Long.valueOf(found.group(2));
              if (level != null && !levels.computeIfAbsent(room, any -> level).equals(level)) {
                cells.error(Column.ROOMS, "gives one room two power levels");
              }
            });
    state(
        Field.ROOMS,
        rooms.stream()
            .map(
                room ->
                    levels.containsKey(room)
                        ? pair("room", room, "powerLevel", levels.getOrDefault(room, 0L))
                        : Map.of("room", room))
            .toList());
  }

  private void state(Field field, Object value) {
    if (!value.equals("") && !value.equals(List.of())) {
      fields.put(field, value);
    }
  }

  private static Map<String, Object> pair(String key, Object value, String second, Object other) {
    Map<String, Object> pair = new LinkedHashMap<>(Map.of(key, value));
    pair.put(second, other);
    return pair;
  }
}
