package dev.matrixops.room;

import dev.matrixops.account.UserId;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A room or a space at one moment.
 *
 * @param alias the canonical one
 * @param otherAliases those that the room claims besides
 * @param members by user ID, without those who have left
 * @param departures by user ID, who sent the event with which each of those left
 */
public record RoomState(
    String id,
    Optional<String> alias,
    Set<String> otherAliases,
    Door door,
    Map<String, Presence> members,
    Power power,
    Lineage lineage,
    RoomSettings settings,
    Map<String, String> departures) {
  /** What Synapse's make_room_admin gives in the name of a creator. */
  private static final long LENT_BY_CREATOR = 100;

  public RoomState(
      String id,
      Optional<String> alias,
      Set<String> otherAliases,
      Door door,
      Map<String, Presence> members,
      Power power,
      Lineage lineage) {
    this(id, alias, otherAliases, door, members, power, lineage, RoomSettings.NONE, Map.of());
  }

  /** How a user stands to a room. */
  public enum Presence {
    JOINED,
    INVITED,
    KNOCKING,
    BANNED,
    ABSENT;

    /** Whether there is anything that a kick would end. */
    public boolean isRemovable() {
      return this != BANNED && this != ABSENT;
    }
  }

  /**
   * Who gets in without an invitation.
   *
   * @param membersOf the IDs of the rooms whose members do
   */
  public record Door(boolean everybody, Set<String> membersOf) {
    public boolean isOpenToSome() {
      return everybody || !membersOf.isEmpty();
    }
  }

  /** The IDs of the rooms before and after an upgrade. */
  public record Lineage(Optional<String> predecessor, Optional<String> successor) {}

  public Presence presence(UserId user) {
    return members.getOrDefault(user.toString(), Presence.ABSENT);
  }

  /** Whether the user is a member, and the room {@link #dependsOn} it. */
  public boolean isLastAdmin(UserId user, UserId operator) {
    return presence(user) == Presence.JOINED && dependsOn(user, operator);
  }

  /**
   * Whether the user's level allows it to change the levels, and no other member's does. The
   * operator counts only where it is a creator, as nobody can take that from it.
   */
  public boolean dependsOn(UserId user, UserId operator) {
    return power.of(user) >= power.toChange()
        && members.keySet().stream()
            .filter(this::isAdmin)
            .allMatch(
                admin ->
                    admin.equals(user.toString())
                        || (admin.equals(operator.toString())
                            && power.of(admin) != Power.UNLIMITED));
  }

  /** The level that make_room_admin would give. Empty if no local member is able to give one. */
  public OptionalLong lendableLevel(String serverName) {
    OptionalLong highest =
        Stream.concat(power.users().keySet().stream(), power.creators().stream())
            .filter(user -> user.endsWith(":" + serverName) && isAdmin(user))
            .mapToLong(power::of)
            .max();
    return highest.equals(OptionalLong.of(Power.UNLIMITED))
        ? OptionalLong.of(LENT_BY_CREATOR)
        : highest;
  }

  /** The highest level among the members, which is the most that any of them could give. */
  public long highestLevel() {
    return members.keySet().stream()
        .filter(user -> members.get(user) == Presence.JOINED)
        .mapToLong(power::of)
        .max()
        .orElse(power.usersDefault());
  }

  public RoomState withMember(UserId user) {
    Map<String, Presence> changed = new HashMap<>(members);
    changed.put(user.toString(), Presence.JOINED);
    return new RoomState(
        id, alias, otherAliases, door, changed, power, lineage, settings, departures);
  }

  public RoomState withLevel(UserId user, long level) {
    return new RoomState(
        id,
        alias,
        otherAliases,
        door,
        members,
        power.with(user, level),
        lineage,
        settings,
        departures);
  }

  public RoomState withoutAlias() {
    return new RoomState(
        id, Optional.empty(), otherAliases, door, members, power, lineage, settings, departures);
  }

  private boolean isAdmin(String user) {
    return members.get(user) == Presence.JOINED && power.of(user) >= power.toChange();
  }
}
