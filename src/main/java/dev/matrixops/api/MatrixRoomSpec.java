package dev.matrixops.api;

import com.fasterxml.jackson.annotation.JsonEnumDefaultValue;
import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import dev.matrixops.api.AccountSpec.HomeserverRef;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a room should be. A null field is not managed. */
@ValidationRule(value = "self.room" + Rules.ROOM, fieldPath = ".room", message = Rules.ROOM_MESSAGE)
@ValidationRule(
    value = "self.room == oldSelf.room",
    fieldPath = ".room",
    message = "cannot be changed; create another MatrixRoom")
@ValidationRule(
    value = "self.homeserverRef == oldSelf.homeserverRef",
    fieldPath = ".homeserverRef",
    message = "cannot be changed; create another MatrixRoom")
@ValidationRule(
    value = "self.type == oldSelf.type",
    fieldPath = ".type",
    message = "cannot be changed, as a room never becomes a space; create another MatrixRoom")
@ValidationRule(
    value = "!has(self.parents) || self.parents.all(parent, parent" + Rules.ROOM + ")",
    fieldPath = ".parents",
    message = "each " + Rules.ROOM_MESSAGE)
@ValidationRule(
    value = "!has(self.parents) || !(self.room in self.parents)",
    fieldPath = ".parents",
    message = "cannot hold the room itself")
@ValidationRule(
    value = "!has(self.owners) || self.owners.all(owner, owner" + Rules.USER_ID + ")",
    fieldPath = ".owners",
    message = "each " + Rules.USER_ID_MESSAGE)
@ValidationRule(
    value =
        "!has(self.joinRule) || self.joinRule != 'Parents' || (has(self.parents) &&"
            + " self.parents.size() > 0)",
    fieldPath = ".joinRule",
    message = "Parents needs at least one entry in parents")
@ValidationRule(
    value = "has(self.members) || !has(self.unlisted) || self.unlisted != 'Remove'",
    fieldPath = ".unlisted",
    message = "Remove needs members as well")
@ValidationRule(
    value = "!has(self.tolerated) || self.tolerated.all(glob, glob.matches('^[@*]'))",
    fieldPath = ".tolerated",
    message = "each must match full IDs, such as @*:partner.example, in quotes")
public record MatrixRoomSpec(
    @Required
        @Size(max = 255)
        @JsonPropertyDescription(
            "An alias on this homeserver, or the ID of a room that exists. Immutable.")
        String room,
    @Default("{\"name\":\"default\"}")
        @JsonPropertyDescription("The MatrixHomeserver that has the room. Immutable.")
        @Nullable HomeserverRef homeserverRef,
    @Default("Room") @JsonPropertyDescription("Room or Space. Immutable.") @Nullable Type type,
    @Size(max = 255)
        @JsonPropertyDescription("The name that clients show. An empty string clears it.")
        @Nullable String name,
    @Size(max = 4096) @JsonPropertyDescription("The topic. An empty string clears it.")
        @Nullable String topic,
    @JsonPropertyDescription("The avatar as an image file.") MatrixUserSpec.@Nullable Avatar avatar,
    @Size(max = 20)
        @JsonPropertyDescription(
            "All the spaces that list this room, as aliases or IDs. They must be managed"
                + " rooms that the operator may write.")
        @Nullable List<@Size(max = 255) String> parents,
    @JsonPropertyDescription(
            "Who may come in. Parents lets in the members of a parent, and acts as Invite"
                + " while no parent exists. A new room gets Invite.")
        @Nullable JoinRule joinRule,
    @JsonPropertyDescription("Who may read the history. A new room gets Shared.")
        @Nullable HistoryVisibility historyVisibility,
    @JsonPropertyDescription("Whether messages are end-to-end encrypted. true cannot be undone.")
        @Nullable Boolean encrypted,
    @Size(max = 20)
        @JsonPropertyDescription(
            "Accounts that rank with the operator in a room that it creates: as creators"
                + " in version 12, and with level 100 before it. The creation waits until they"
                + " exist and are active. They are let in once and never count as unlisted, and"
                + " the operator can never remove or demote them.")
        @Nullable List<@Size(max = 255) String> owners,
    @Size(max = 500)
        @JsonPropertyDescription("Who is in the room. Left out, membership is not managed.")
        @Nullable List<Member> members,
    @JsonPropertyDescription(
            "What becomes of members and levels that nothing declares: Report, which is the"
                + " default, Remove or Allow.")
        @Nullable Unlisted unlisted,
    @Size(max = 100)
        @JsonPropertyDescription(
            "Globs of user IDs that never count as unlisted. * stands for any text and ? for one"
                + " character.")
        @Nullable List<@Size(min = 1, max = 255) String> tolerated,
    @JsonPropertyDescription(
            "Enforce repairs differences; Observe only reports them. By default the homeserver's"
                + " defaults.mode.")
        @Nullable Mode mode,
    @JsonPropertyDescription(
            "Whether to take over a room that this resource did not create. By default false.")
        @Nullable Boolean adopt) {

  /** An account, or a group of them. */
  @ValidationRule(
      value = "has(self.group) != has(self.user)",
      message = "set exactly one of group and user")
  @ValidationRule(
      value = "!has(self.user) || self.user" + Rules.USER_ID,
      fieldPath = ".user",
      message = Rules.USER_ID_MESSAGE)
  public record Member(
      @Size(min = 1, max = 255)
          @JsonPropertyDescription("The MatrixUsers that have this name in their groups.")
          @Nullable String group,
      @Size(max = 255)
          @JsonPropertyDescription(
              "A localpart, or the full ID of an account on any server. It needs no"
                  + " MatrixUser.")
          @Nullable String user,
      @Min(0)
          @Max(1_000_000)
          @JsonPropertyDescription(
              "The power level. Left out, it is the room's default. Of several, the highest wins.")
          @Nullable Long powerLevel) {}

  /** A space is a room that lists other rooms. */
  public enum Type {
    @JsonProperty("Room")
    ROOM,
    @JsonProperty("Space")
    SPACE,
    /** A value from a newer CRD. */
    @JsonIgnore
    @JsonEnumDefaultValue
    UNKNOWN
  }

  /** Who may come in. */
  public enum JoinRule {
    @JsonProperty("Invite")
    INVITE,
    @JsonProperty("Knock")
    KNOCK,
    @JsonProperty("Public")
    PUBLIC,
    @JsonProperty("Parents")
    PARENTS,
    /** A value from a newer CRD. */
    @JsonIgnore
    @JsonEnumDefaultValue
    UNKNOWN
  }

  /** From when on a member may read. */
  public enum HistoryVisibility {
    @JsonProperty("Shared")
    SHARED,
    @JsonProperty("Invited")
    INVITED,
    @JsonProperty("Joined")
    JOINED,
    @JsonProperty("WorldReadable")
    WORLD_READABLE,
    /** A value from a newer CRD. */
    @JsonIgnore
    @JsonEnumDefaultValue
    UNKNOWN
  }

  /** What becomes of whoever is not listed. */
  public enum Unlisted {
    @JsonProperty("Report")
    REPORT,
    @JsonProperty("Remove")
    REMOVE,
    @JsonProperty("Allow")
    ALLOW,
    /** A value from a newer CRD. */
    @JsonIgnore
    @JsonEnumDefaultValue
    UNKNOWN
  }
}
