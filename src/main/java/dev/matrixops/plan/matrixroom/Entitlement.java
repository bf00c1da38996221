package dev.matrixops.plan.matrixroom;

import java.util.List;
import java.util.Optional;

/**
 * What Git says about one account in one room.
 *
 * @param listed whether the MatrixRoom's members have it, and no MatrixUser keeps it out
 * @param level the level that they give it
 * @param mayStay whether something declares its place: those members, or its own rooms
 * @param mayKeep the highest level that something declares
 * @param exempt whether it never counts as unlisted
 * @param reasons all of that, in words
 */
public record Entitlement(
    boolean listed,
    Optional<Long> level,
    boolean mayStay,
    Optional<Long> mayKeep,
    boolean exempt,
    List<String> reasons) {}
