package dev.matrixops.importer;

import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * The kinds of list, in the order in which they are tried: an Entra ID download also has the two
 * headers that mark a Ketesa file.
 */
public enum Format {
  ENTRA_TEMPLATE(Syntax.CSV, Naming.ADDRESS),
  MICROSOFT_365(Syntax.CSV, Naming.ADDRESS),
  ENTRA(Syntax.CSV, Naming.ADDRESS),
  GOOGLE(Syntax.CSV, Naming.ADDRESS),
  SYNAPSE_ADMIN(Syntax.CSV, Naming.FULL_ID),
  KETESA(Syntax.CSV, Naming.LOCALPART),
  CSV(Syntax.CSV, Naming.LOCALPART),
  KEYCLOAK(Syntax.JSON, Naming.LOGIN),
  CORPORAL(Syntax.JSON, Naming.FULL_ID),
  ANSIBLE(Syntax.YAML, Naming.LOCALPART);

  enum Syntax {
    CSV,
    JSON,
    YAML
  }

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

  /** The columns that mark a list as being of this kind. */
  List<Column> marks() {
    return switch (this) {
      case MICROSOFT_365 -> List.of(Column.USER_ID, Column.LOCKED);
      case GOOGLE -> List.of(Column.USER_ID, Column.FIRST_NAME, Column.LAST_NAME);
      case SYNAPSE_ADMIN, KETESA -> List.of(Column.USER_ID, Column.DISPLAY_NAME);
      case ENTRA_TEMPLATE, ENTRA, CSV, KEYCLOAK, CORPORAL, ANSIBLE -> List.of(Column.USER_ID);
    };
  }

  /** The header of each column. Alternatives are separated by |, and the first that fits counts. */
  Map<Column, String> headers() {
    return switch (this) {
      // The words before the brackets are translated. This accountEnabled asks "Block sign in?".
      case ENTRA_TEMPLATE ->
          Map.of(
              Column.USER_ID, "[userPrincipalName]",
              Column.DISPLAY_NAME, "[displayName]",
              Column.PHONE, "[mobile]",
              Column.LOCKED, "[accountEnabled]|Block sign in (Yes/No)");
      case MICROSOFT_365 ->
          Map.of(
              Column.USER_ID, "User principal name",
              Column.DISPLAY_NAME, "Display name",
              Column.PHONE, "Mobile phone",
              Column.ENABLED, "accountEnabled",
              Column.LOCKED, "Block credential");
      case ENTRA ->
          Map.of(
              Column.USER_ID, "userPrincipalName",
              Column.DISPLAY_NAME, "displayName",
              Column.EMAIL, "mail",
              Column.PHONE, "mobilePhone",
              Column.ENABLED, "accountEnabled",
              Column.GUEST, "userType");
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
      case ANSIBLE -> Map.of(Column.USER_ID, "username", Column.ROLE, "initial_type");
    };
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
