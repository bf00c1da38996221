package dev.matrixops.api;

/** Fragments of the CEL rules that several types share. */
final class Rules {
  static final String USER_ID = ".matches('^(@[^:\\\\s]+:[^@\\\\s]+|[^@:\\\\s][^:\\\\s]*)$')";
  static final String USER_ID_MESSAGE =
      "must be a localpart such as deploy-bot, or a full ID such as @deploy-bot:example.org,"
          + " without spaces";

  static final String NAME =
      ".matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')";
  static final String NAME_MESSAGE =
      "must be a Kubernetes name: lower-case letters, digits, '-' and '.'";

  static final String URL = ".matches('^https?://[^/?#@\\\\s]+(/[^?#\\\\s]*)?$')";
  static final String DURATION = ".matches('^([0-9]{1,6}([.][0-9]{1,3})?(ms|s|m|h)){1,4}$')";
  static final String DURATION_MESSAGE =
      "must be a duration in s, m or h, such as 30s, 1h30m or 720h (there is no unit for days), of"
          + " at least ";

  static final String TIME =
      ".matches('^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}:[0-9]{2}([.][0-9]{1,9})?(Z|[+-][0-9]{2}:[0-9]{2})$')";
  static final String TIME_MESSAGE =
      "must be a time with its zone, such as 2027-06-30T18:00:00Z or 2027-06-30T20:00:00+02:00";

  static final String ROOM = ".matches('^(#[^:]+:[^\\\\s]+|![^\\\\s]+)$')";
  static final String ROOM_MESSAGE =
      "must be an alias such as #ops:example.org, or an ID that starts with !, in quotes";

  private Rules() {}
}
