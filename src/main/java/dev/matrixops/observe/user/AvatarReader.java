package dev.matrixops.observe.user;

import static java.util.Objects.requireNonNull;

import dev.matrixops.account.Field;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Name;
import dev.matrixops.plan.RefusedException;
import dev.matrixops.plan.user.UserFacts;
import dev.matrixops.plan.user.UserGoal;
import dev.matrixops.synapse.SynapseException;
import io.fabric8.kubernetes.api.model.ConfigMap;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Gets from spec.avatar to the image, and to where the server has it.
 *
 * @param configMaps finds one by name, or throws a refusal
 */
public record AvatarReader(Avatars avatars, Function<Name, Optional<ConfigMap>> configMaps) {
  /** Tells {@code found} of the image, unless that cannot be had. The facts then say why. */
  public UserFacts read(UserGoal goal, UserFacts facts, Consumer<Image> found) {
    MatrixUser user = goal.user();
    var ref = requireNonNull(user.spec().avatar()).configMapRef();
    Name name = new Name(Name.of(user).namespace(), ref.name());
    try {
      Image image = Image.in(configMaps.apply(name), name, ref.key());
      Optional<String> url =
          avatars.locate(
              image,
              Optional.ofNullable(user.status().avatar()),
              facts.seen().account().map(shown -> shown.text(Field.AVATAR_URL)));
      found.accept(image);
      return facts.with(new UserFacts.Avatar(image.source(), url));
    } catch (RefusedException | SynapseException e) {
      return facts.with(
          UserReader.tolerating(
              Field.AVATAR,
              goal.id(),
              facts.seen(),
              () -> {
                throw e;
              }));
    }
  }
}
