package dev.matrixops.plan;

import dev.matrixops.account.Account;
import dev.matrixops.account.Attribute;
import dev.matrixops.account.Device;
import dev.matrixops.account.Field;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** Compares a spec with an existing account. */
public final class Comparison {
  private Comparison() {}

  /** Fields that the observation does not cover, as in a row of the list, do not differ. */
  public static List<Difference> differences(
      DesiredAccount desired, Account account, Observation seen) {
    List<Difference> differences = new ArrayList<>();
    if (needsRegistration(desired, account)) {
      differences.add(new Difference(Field.USER_ID, "in MAS and Synapse", "only in Synapse"));
    }
    for (Attribute wanted : enforced(desired, account)) {
      account
          .contradicting(wanted)
          .ifPresent(
              actual ->
                  differences.add(new Difference(wanted.field(), wanted.text(), actual.text())));
    }
    if (desired.purges() && seen.uploads() > 0) {
      differences.add(
          new Difference(Field.PURGE_MEDIA, "no uploads", count(seen.uploads(), "upload")));
    }
    int idle = idleDevices(desired, account, seen).size();
    if (idle > 0) {
      differences.add(new Difference(Field.DEVICES, "no idle devices", count(idle, "idle device")));
    }
    return differences;
  }

  /** One that stays deactivated has no need of MAS. */
  static boolean needsRegistration(DesiredAccount desired, Account account) {
    return account.isUnknownToMas()
        && (!account.is(Field.DEACTIVATED) || reactivates(desired, account));
  }

  /** Whether the account is, or is to be, deactivated. */
  public static boolean endsDeactivated(DesiredAccount desired, Account account) {
    return desired.states(Field.DEACTIVATED, true)
        || (account.is(Field.DEACTIVATED) && !reactivates(desired, account));
  }

  /**
   * Reactivation undoes a moderator's ban or a person's erasure, so each takes an explicit false.
   */
  static boolean reactivates(DesiredAccount desired, Account account) {
    return account.is(Field.DEACTIVATED)
        && !account.isBeingDeactivated()
        && desired.states(Field.DEACTIVATED, false)
        && (!account.is(Field.ERASED) || desired.states(Field.ERASED, false));
  }

  /** The stated attributes, less those that Synapse would let us write onto a dead account. */
  static List<Attribute> enforced(DesiredAccount desired, Account account) {
    boolean dead = endsDeactivated(desired, account);
    return desired.attributes().values().stream()
        .filter(
            attribute ->
                !dead || !(attribute.field().isProfile() || attribute.field() == Field.THREEPIDS))
        .sorted(Comparator.comparing(Attribute::field))
        .toList();
  }

  static List<String> idleDevices(DesiredAccount desired, Account account, Observation seen) {
    if (desired.maxIdle().isEmpty() || endsDeactivated(desired, account)) {
      return List.of();
    }
    Instant cutOff = seen.time().minus(desired.maxIdle().get());
    Predicate<Device> declared =
        device -> desired.token().flatMap(DesiredToken::device).equals(Optional.of(device.id()));
    return seen.devices().stream()
        .filter(declared.negate())
        .filter(
            device -> !device.dehydrated() && device.lastSeen().filter(cutOff::isAfter).isPresent())
        .map(Device::id)
        .toList();
  }

  private static String count(long number, String thing) {
    return number + " " + thing + (number == 1 ? "" : "s");
  }
}
