package dev.matrixops.authority.mas;

import dev.matrixops.account.Field;
import dev.matrixops.api.Contract;
import dev.matrixops.authority.mas.client.Mas;
import dev.matrixops.authority.mas.client.MasSession;
import dev.matrixops.authority.mas.client.MasUser;
import java.time.Duration;
import java.util.Optional;

/** Ends the tokens of sessions. The device of a session that an operator made always stays. */
record Disarming(Mas mas, MasUser user, Field why) {
  private static final int DEACTIVATED = 410;

  static boolean isAnOperators(MasSession session) {
    return session.kind() == MasSession.Kind.PERSONAL
        && session.label().startsWith(Contract.OPERATOR + " ");
  }

  void disarm(MasSession session) {
    if (session.kind() == MasSession.Kind.PERSONAL && mas.sessions().disarm(user, session, why)) {
      return;
    }
    if (isAnOperators(session) && mas.sessions().personal(session.id()).isPresent()) {
      session.device().ifPresent(device -> standIn(session.label(), device));
    }
    mas.sessions().end(user, session, why);
  }

  /** A session of the client that the operator had before can only be ended whole. */
  private void standIn(String label, String device) {
    mas.unless(
        DEACTIVATED,
        () -> mas.sessions().issue(user, label, device, false, Optional.of(Duration.ZERO)));
  }
}
