package dev.matrixops.observe.user;

import dev.matrixops.account.Field;
import dev.matrixops.plan.DesiredAccount;
import dev.matrixops.plan.Observation;
import dev.matrixops.plan.Refusal;
import java.util.Optional;

/**
 * What a MatrixUser asks for now, and what the server has.
 *
 * @param image the file of spec.avatar, if that is managed and could be read
 * @param imageUrl where the server has it. Until it does, {@code desired} has words in place of a
 *     URL.
 */
public record Survey(
    DesiredAccount desired, Observation seen, Optional<Image> image, Optional<String> imageUrl) {
  /** Why spec.avatar cannot be applied. */
  public Optional<Refusal> imageFailure() {
    return Optional.ofNullable(seen.unread().get(Field.AVATAR));
  }
}
