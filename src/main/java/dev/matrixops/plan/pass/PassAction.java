package dev.matrixops.plan.pass;

import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.plan.Refusal;
import java.util.Optional;

/** What one pass does with a resource. */
public sealed interface PassAction {

  /** Nothing: it is being deleted, and does not wait for us. */
  record Ignore() implements PassAction {}

  /** Nothing before the homeserver has been asked how it is. */
  record AwaitHandshake(MatrixHomeserver homeserver) implements PassAction {}

  /** Says that it cannot be read, and leaves even its finalizer as it is. */
  record Freeze(Refusal why) implements PassAction {}

  /** Nothing calls for a look at the account. {@code owesCheck} makes up for that later. */
  record Skip(boolean owesCheck) implements PassAction {}

  /** Says why it may not look at the account, and ends the tokens that it may not keep. */
  record StandDown(Access.Denied denial) implements PassAction {}

  /** Makes the account match the spec, or reports how it differs. */
  record Converge(Access.Granted access) implements PassAction {}

  /**
   * Attends to a deletion.
   *
   * @param holder present when the account is the resource's own, and may be written
   * @param obstacle what the deletion has to wait for, whatever else succeeds
   * @param dismissed whether the resource has lost its account, and so may always go
   */
  record CleanUp(
      boolean revokes,
      Optional<Access.Granted> holder,
      Optional<Refusal> obstacle,
      boolean dismissed)
      implements PassAction {}
}
