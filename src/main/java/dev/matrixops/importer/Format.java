package dev.matrixops.importer;

import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * The kinds of list, in the order in which they are tried: an Entra ID download also has the two
 * headers that mark a Ketesa file.
 */
public enum Format {
  ENTRA_TEMPLATE(Syntax.CSV, Naming.ADDRESS),
  MICROSOFT_365(Syntax.CSV, Naming.ADDRESS),
  ACTIVE_DIRECTORY(Syntax.CSV, Naming.ADDRESS),
  ENTRA(Syntax.CSV, Naming.ADDRESS),
  GOOGLE(Syntax.CSV, Naming.ADDRESS),
  MICROSOFT_365_TEMPLATE(Syntax.CSV, Naming.ADDRESS),
  SYNAPSE_ADMIN(Syntax.CSV, Naming.FULL_ID),
  KETESA(Syntax.CSV, Naming.LOCALPART),
  CSV(Syntax.CSV, Naming.LOCALPART),
  KEYCLOAK(Syntax.JSON, Naming.LOGIN),
  CORPORAL(Syntax.JSON, Naming.FULL_ID),
  ANSIBLE(Syntax.YAML, Naming.LOCALPART),
  LDIF(Syntax.LDIF, Naming.LOGIN);

  enum Syntax {
    CSV,
    JSON,
    YAML,
    LDIF
  }

  /** The usual words for an account's name and status. Each format has only some of them. */
  private static final List<String> TELLTALES =
      List.of(
          "userPrincipalName",
          "sAMAccountName",
          "username",
          "login",
          "mail",
          "Email Address",
          "accountEnabled",
          "enabled",
          "disabled",
          "active");

  private final Syntax syntax;
  private final Naming naming;

  Format(Syntax syntax, Naming naming) {
    this.syntax = syntax;
    this.naming = naming;
  }

  Syntax syntax() {
    return syntax;
  }

  Naming naming() {
    return naming;
  }

  /** The headers that mark a list as being of this kind, with alternatives as below. */
  List<String> marks() {
    return switch (this) {
      case ENTRA_TEMPLATE -> List.of("[userPrincipalName]", "[displayName]|[accountEnabled]");
      case MICROSOFT_365 -> List.of("User principal name", "Block credential");
      case ACTIVE_DIRECTORY -> List.of("userPrincipalName", "sAMAccountName|Enabled");
      case ENTRA -> List.of("userPrincipalName");
      case GOOGLE -> List.of("Email Address", "First Name", "Last Name");
      case MICROSOFT_365_TEMPLATE ->
          List.of("User Name", "First Name", "Last Name", "Display Name");
      case SYNAPSE_ADMIN -> List.of("name", "displayname");
      case KETESA -> List.of("id", "displayname");
      case KEYCLOAK -> List.of("username", "enabled");
      case CORPORAL -> List.of("id", "active|authType|joinedRooms|joinedRoomIds");
      case CSV, ANSIBLE, LDIF -> List.of();
    };
  }

  /** The headers that show a list to be another tool's, although it has the marks. */
  List<String> foreignHeaders() {
    // Only Microsoft has principal names. The other marks are words that any table may have.
    if (EnumSet.of(ENTRA_TEMPLATE, MICROSOFT_365, ACTIVE_DIRECTORY, ENTRA).contains(this)) {
      return List.of();
    }
    Headers own = new Headers(List.copyOf(headers().values()));
    return TELLTALES.stream().filter(header -> own.find(header).isEmpty()).toList();
  }

  boolean saysWhoIsDisabled() {
    return headers().containsKey(Column.ENABLED);
  }

  /** The header of each column. Alternatives are separated by |, and the first that fits counts. */
  Map<Column, String> headers() {
    return switch (this) {
      // The words before the brackets are translated.
      case ENTRA_TEMPLATE ->
          microsoftHeaders(
              Map.of(
                  Column.USER_ID, "[userPrincipalName]",
                  Column.DISPLAY_NAME, "[displayName]",
                  Column.PHONE, "[mobile]|[mobilePhone]"));
      case MICROSOFT_365 -> microsoftHeaders(Map.of());
      case ENTRA, ACTIVE_DIRECTORY ->
          microsoftHeaders(Map.of(Column.EMAIL, "mail", Column.GUEST, "userType"));
      case MICROSOFT_365_TEMPLATE ->
          Map.of(
              Column.USER_ID, "User Name",
              Column.DISPLAY_NAME, "Display Name",
              Column.PHONE, "Mobile Phone");
      case GOOGLE ->
          Map.of(
              Column.USER_ID, "Email Address",
              Column.FIRST_NAME, "First Name",
              Column.LAST_NAME, "Last Name",
              Column.EMAIL, "Email Address",
              Column.PHONE, "Mobile Phone",
              Column.ENABLED, "Status");
      case SYNAPSE_ADMIN -> matrixHeaders("name");
      case KETESA -> matrixHeaders("id");
      case CSV -> Map.of();
      case KEYCLOAK ->
          Map.of(
              Column.USER_ID, "username",
              Column.FIRST_NAME, "firstName",
              Column.LAST_NAME, "lastName",
              Column.EMAIL, "email",
              Column.EXTERNAL_ID, "id",
              Column.ENABLED, "enabled",
              Column.SERVICE, "serviceAccountClientId");
      case CORPORAL ->
          Map.of(
              Column.USER_ID, "id",
              Column.DISPLAY_NAME, "displayName",
              Column.AVATAR_URL, "avatarUri",
              Column.ENABLED, "active",
              Column.ROOMS, "joinedRooms|joinedRoomIds");
      case LDIF ->
          Map.of(
              Column.USER_ID,
              "uid",
              Column.DISPLAY_NAME,
              "cn",
              Column.EMAIL,
              "mail",
              Column.EXTERNAL_ID,
              "entryUUID",
              Column.ENABLED,
              "enabled");
      case ANSIBLE -> Map.of(Column.USER_ID, "username", Column.ROLE, "initial_type");
    };
  }

  /** The header of a column that is read only on request, with alternatives as above. */
  Optional<String> optionalHeader(Column column) {
    if (column != Column.DIRECTORY_ID) {
      return column == Column.GROUPS ? Optional.of("groups") : Optional.empty();
    }
    return switch (this) {
      case KEYCLOAK -> Optional.of("id");
      case ENTRA -> Optional.of("id|objectId");
      case ACTIVE_DIRECTORY -> Optional.of("objectGUID");
      case MICROSOFT_365 -> Optional.of("Object Id");
      default -> Optional.empty();
    };
  }

  /** Whether a lock in such a list is Matrix's own, and does not say that somebody has left. */
  boolean isFromMatrix() {
    return this == SYNAPSE_ADMIN || this == KETESA;
  }

  private static Map<Column, String> microsoftHeaders(Map<Column, String> own) {
    Map<Column, String> headers =
        new EnumMap<>(
            Map.of(
                Column.USER_ID, "userPrincipalName",
                Column.DISPLAY_NAME, "displayName",
                Column.PHONE, "mobilePhone",
                Column.ENABLED, "accountEnabled|Enabled",
                Column.LOCKED, "Block credential|Block sign in|Block sign in (Yes/No)"));
    headers.putAll(own);
    return headers;
  }

  private static Map<Column, String> matrixHeaders(String id) {
    return Map.ofEntries(
        Map.entry(Column.USER_ID, id),
        Map.entry(Column.DISPLAY_NAME, "displayname"),
        Map.entry(Column.AVATAR_URL, "avatar_url"),
        Map.entry(Column.USER_TYPE, "user_type"),
        Map.entry(Column.ADMIN, "admin"),
        Map.entry(Column.THREEPIDS, "threepids"),
        Map.entry(Column.LOCKED, "locked"),
        Map.entry(Column.SUSPENDED, "suspended"),
        Map.entry(Column.SHADOW_BANNED, "shadow_banned"),
        Map.entry(Column.DEACTIVATED, "deactivated"),
        Map.entry(Column.ERASED, "erased"),
        Map.entry(Column.GUEST, "is_guest"),
        Map.entry(Column.SERVICE, "appservice_id"));
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
