package dev.matrixops.authority.mas;

import dev.matrixops.account.Field;
import dev.matrixops.api.Contract;
import dev.matrixops.authority.mas.client.Mas;
import dev.matrixops.authority.mas.client.MasSession;
import dev.matrixops.authority.mas.client.MasUser;
import dev.matrixops.synapse.SynapseException;
import java.time.Duration;
import java.util.Optional;

/** Ends the tokens of sessions, with or without their devices. */
record Disarming(Mas mas, MasUser user, Field why) {
  private static final String STAND_IN = "Keeps the keys of a device whose session was ended";

  static boolean isAnOperators(MasSession session) {
    return session.kind() == MasSession.Kind.PERSONAL
        && session.owner().isEmpty()
        && session.label().startsWith(Contract.OPERATOR + " ");
  }

  /** The device of a session that an operator made stays. Any other session ends whole. */
  void disarm(MasSession session) {
    if (!isAnOperators(session)) {
      mas.sessions().end(user, session, why);
    } else if (!mas.sessions().disarm(user, session, why)
        && mas.sessions().personal(session.id()).isPresent()) {
      // It belongs to the client that the operator had before.
      endKeepingDevice(session, session.label());
    }
  }

  void endKeepingDevice(MasSession session) {
    endKeepingDevice(session, STAND_IN);
  }

  /** A session that has expired from the start takes its place on the device. */
  void endKeepingDevice(MasSession session, String label) {
    try {
      session
          .device()
          .filter(device -> !device.contains(" "))
          .ifPresent(
              device ->
                  mas.sessions().issue(user, label, device, false, Optional.of(Duration.ZERO)));
    } catch (SynapseException e) {
      // 410 is for a deactivated user, and 400 for a device whose ID fits in no scope.
      if (!e.refused(410) && !e.refused(400)) {
        throw e;
      }
    }
    mas.sessions().end(user, session, why);
  }
}
