package dev.matrixops.room;

import dev.matrixops.account.Field;
import java.util.Map;

/** A state event that comes down to one text. Those that guard a room come first. */
public enum Setting {
  JOIN_RULE(Field.JOIN_RULE, "m.room.join_rules", "join_rule"),
  HISTORY_VISIBILITY(Field.HISTORY_VISIBILITY, "m.room.history_visibility", "history_visibility"),
  ENCRYPTION(Field.ENCRYPTED, "m.room.encryption", "algorithm"),
  ALIAS(Field.ROOM, "m.room.canonical_alias", "alias"),
  NAME(Field.NAME, "m.room.name", "name"),
  TOPIC(Field.TOPIC, "m.room.topic", "topic"),
  AVATAR(Field.AVATAR, "m.room.avatar", "url");

  private final Field field;
  private final String eventType;
  private final String key;

  Setting(Field field, String eventType, String key) {
    this.field = field;
    this.eventType = eventType;
    this.key = key;
  }

  public Field field() {
    return field;
  }

  public String eventType() {
    return eventType;
  }

  /** Where the text is in the event's content. */
  public String key() {
    return key;
  }

  public StateEvent event(String value) {
    return new StateEvent(eventType, "", Map.of(key, value));
  }
}
