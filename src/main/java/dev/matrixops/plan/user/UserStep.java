package dev.matrixops.plan.user;

import dev.matrixops.api.MatrixUserStatus;
import dev.matrixops.plan.Step;
import dev.matrixops.plan.credentials.LiveSession;
import dev.matrixops.plan.credentials.TokenStep;
import dev.matrixops.plan.pass.NewAccount;
import dev.matrixops.plan.rooms.RoomStep;
import dev.matrixops.plan.signing.SigningStep;
import java.util.List;
import java.util.Optional;

/** One thing that a pass does for a MatrixUser. */
public sealed interface UserStep {
  /** What stays the same when the step is planned again. A pass tries each once. */
  default Object key() {
    return getClass();
  }

  /** Whether it changes the homeserver. */
  default boolean writes() {
    return true;
  }

  /**
   * Finds out more. The steps after it assume that it finds nothing amiss, and are planned again.
   */
  record Read(UserFacts.Part part) implements UserStep {
    @Override
    public Object key() {
      return part;
    }

    @Override
    public boolean writes() {
      return false;
    }
  }

  /** Records in the status that the account is this resource's. */
  record Claim() implements UserStep {
    @Override
    public boolean writes() {
      return false;
    }
  }

  /** Changes the account. */
  record Write(Step step) implements UserStep {
    @Override
    public Object key() {
      return step.fields();
    }
  }

  /** Creates the account, and gives it its addresses and links if it proves to be new. */
  record Create(NewAccount account) implements UserStep {}

  /** Works on the tokens. Each of its steps rests on those before it. */
  record Tokens(Purpose purpose, List<TokenStep> steps) implements UserStep {
    /** Why, which decides when. */
    public enum Purpose {
      /** MAS deletes a device that has no session after a lock or a change of emails. */
      KEEP_DEVICE,
      REVOKE,
      PROVIDE
    }

    @Override
    public Object key() {
      return purpose;
    }
  }

  /**
   * Records an offboarding before its lock. The homeserver keeps that record once the resource is
   * gone, and hands it on to the next.
   */
  record BeginOffboarding(MatrixUserStatus.Offboarding record) implements UserStep {
    @Override
    public boolean writes() {
      return false;
    }
  }

  /**
   * Ends these sessions.
   *
   * @param all whether none is spared, so that tokens without a device can be ended too
   * @param logout what to record first, if spec.logoutAt asks for this
   */
  record EndSessions(
      List<LiveSession> sessions, boolean all, Optional<MatrixUserStatus.Logout> logout)
      implements UserStep {}

  /** Removes the pushers that did not go with a device. */
  record RemovePushers(int count) implements UserStep {}

  /** Sends the password. */
  record SetPassword(boolean logsOut) implements UserStep {}

  /** Records in the status which keys of the device may be signed. */
  record NoteDeviceKeys(MatrixUserStatus.DeviceKeys record) implements UserStep {
    @Override
    public Object key() {
      return record;
    }

    @Override
    public boolean writes() {
      return false;
    }
  }

  /** Works on the account's cross-signing identity. */
  record CrossSign(SigningStep step) implements UserStep {
    @Override
    public Object key() {
      return step;
    }
  }

  /** Uploads the image of spec.avatar. */
  record UploadAvatar() implements UserStep {}

  /** Changes a room. A level is queued, to be written with those of other accounts. */
  record InRoom(RoomStep step) implements UserStep {
    @Override
    public Object key() {
      return List.of(step.kind(), step.roomId());
    }
  }

  /**
   * Has Synapse take an account out of the rooms that it was put into while somebody deactivated
   * it.
   */
  record FinishDeactivation() implements UserStep {}
}
