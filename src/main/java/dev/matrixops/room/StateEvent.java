package dev.matrixops.room;

import java.util.Map;

/** A state event to send. Its content is made of maps, lists and scalars. */
public record StateEvent(String type, String stateKey, Map<String, Object> content) {
  public static final String PARENT = "m.space.parent";
  public static final String CHILD = "m.space.child";
}
