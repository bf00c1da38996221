package dev.matrixops.plan.user;

import static java.util.Objects.requireNonNullElse;

import dev.matrixops.account.Account;
import dev.matrixops.account.Attribute;
import dev.matrixops.account.Field;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserStatus.Placement;
import dev.matrixops.plan.Observation;
import dev.matrixops.plan.credentials.PasswordStep;
import dev.matrixops.plan.credentials.TokenObservation;
import dev.matrixops.plan.rooms.RoomFacts;
import dev.matrixops.plan.signing.SigningFacts;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/**
 * What is known about one MatrixUser's account. It begins with the account alone, and the plan asks
 * for the rest.
 *
 * @param first the account as the pass found it
 * @param placements what the operator has done in rooms so far
 */
public record UserFacts(
    Optional<Account> first,
    Observation seen,
    Set<Part> known,
    Optional<TokenObservation> tokens,
    PasswordStep password,
    Optional<Avatar> avatar,
    RoomFacts rooms,
    List<Placement> placements,
    LeaverFacts leaver,
    SigningFacts signing) {

  /** Something that takes a read of its own. */
  public enum Part {
    /** Who has the addresses and links that the account is to get. */
    HOLDERS,
    DEVICES,
    UPLOADS,
    AVATAR,
    PASSWORD,
    /** The ledger and the token's Secret. */
    TOKENS,
    /** Whether the server still accepts the current token. */
    TOKEN_VALIDITY,
    /** The tokens that the operator itself works with. */
    OWN_TOKENS,
    /** The public keys of the identity and the device. */
    KEYS,
    /** The same as the account sees them, with the recovery key and what that opens. */
    SECRET_STORAGE,
    SESSIONS,
    PUSHERS,
    /** Which of all managed rooms have the account. */
    MANAGED_ROOMS,
    /** The sweep's reads may do, and a slow room is not waited for. */
    ROOMS,
    FRESH_ROOMS,
    SLOW_ROOMS,
    /** Whether somebody has deactivated the account since it was read. */
    STILL_ACTIVE
  }

  /** The image of spec.avatar, and where the server has it, if it does. */
  public record Avatar(String source, Optional<String> url) {}

  public static UserFacts of(MatrixUser user, Observation seen) {
    return new UserFacts(
        seen.account(),
        seen,
        Set.of(),
        Optional.empty(),
        PasswordStep.KEEP,
        Optional.empty(),
        RoomFacts.of(Map.of()),
        requireNonNullElse(user.status().rooms(), List.of()),
        LeaverFacts.of(user),
        SigningFacts.of(user));
  }

  /** The same as a sweep would see it: the list of accounts does not show who is suspended. */
  public UserFacts asListed(MatrixUser user) {
    Optional<Account> row =
        seen.account()
            .map(account -> account.with(List.of(new Attribute.Flag(Field.SUSPENDED, false))));
    UserFacts listed = of(user, Observation.of(row, seen.time()));
    return listed.with(RoomFacts.of(rooms.lookups()), placements).knowing(Part.ROOMS);
  }

  public boolean knows(Part part) {
    return known.contains(part);
  }

  public UserFacts knowing(Part part) {
    return knowing(parts -> parts.add(part));
  }

  /** For what a write may have changed. */
  public UserFacts forgetting(Part... stale) {
    return knowing(parts -> parts.removeAll(List.of(stale)));
  }

  public UserFacts with(Observation now) {
    return new UserFacts(
        first, now, known, tokens, password, avatar, rooms, placements, leaver, signing);
  }

  public UserFacts with(TokenObservation now) {
    return new UserFacts(
        first, seen, known, Optional.of(now), password, avatar, rooms, placements, leaver, signing);
  }

  public UserFacts with(PasswordStep now) {
    return new UserFacts(
        first, seen, known, tokens, now, avatar, rooms, placements, leaver, signing);
  }

  public UserFacts with(Avatar now) {
    return new UserFacts(
        first, seen, known, tokens, password, Optional.of(now), rooms, placements, leaver, signing);
  }

  public UserFacts with(RoomFacts now, List<Placement> placed) {
    return new UserFacts(
        first, seen, known, tokens, password, avatar, now, placed, leaver, signing);
  }

  public UserFacts with(LeaverFacts now) {
    return new UserFacts(
        first, seen, known, tokens, password, avatar, rooms, placements, now, signing);
  }

  public UserFacts with(SigningFacts now) {
    return new UserFacts(
        first, seen, known, tokens, password, avatar, rooms, placements, leaver, now);
  }

  private UserFacts knowing(Consumer<Set<Part>> change) {
    Set<Part> parts = EnumSet.noneOf(Part.class);
    parts.addAll(known);
    change.accept(parts);
    return new UserFacts(
        first, seen, parts, tokens, password, avatar, rooms, placements, leaver, signing);
  }
}
