package dev.matrixops.observe.user;

import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.Name;
import dev.matrixops.authority.Backend;
import dev.matrixops.authority.Refusals;
import dev.matrixops.observe.Observer;
import dev.matrixops.plan.Comparison;
import dev.matrixops.plan.DesiredAccount;
import dev.matrixops.plan.Observation;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.RefusedException;
import dev.matrixops.plan.Terms;
import dev.matrixops.plan.intent.InitialOnly;
import dev.matrixops.plan.intent.Intent;
import dev.matrixops.synapse.Server;
import dev.matrixops.synapse.SynapseException;
import io.fabric8.kubernetes.api.model.ConfigMap;
import java.time.Clock;
import java.util.Optional;
import java.util.function.Function;

/**
 * Makes a {@link Survey}.
 *
 * @param configMaps finds one by name, or throws a refusal
 */
public record Surveyor(
    Backend backend, Server server, Function<Name, Optional<ConfigMap>> configMaps, Clock clock) {
  public Survey survey(UserId id, MatrixUser user, Terms terms) {
    DesiredAccount stated =
        new Intent(server.authority(), backend.providers(), clock.instant()).of(id, user);
    Observation seen = new Observer(backend, clock).observe(stated, terms);
    DesiredAccount desired = InitialOnly.narrow(stated, user, terms, seen);
    MatrixUserSpec.Avatar avatar = user.spec().avatar();
    boolean untouched =
        seen.account()
            .map(
                account ->
                    account.foreign()
                        || terms.grant().excludes(account)
                        || Comparison.endsDeactivated(desired, account))
            .orElseGet(() -> desired.states(Field.DEACTIVATED, true));
    if (avatar == null || untouched || !desired.indirect().contains(Field.AVATAR)) {
      return new Survey(desired, seen, Optional.empty(), Optional.empty());
    }
    try {
      Name name = new Name(Name.of(user).namespace(), avatar.configMapRef().name());
      Image image = Image.in(configMaps.apply(name), name, avatar.configMapRef().key());
      Optional<String> url =
          new Avatars(backend.synapse().media(), server.admin())
              .locate(image, Optional.ofNullable(user.status().avatar()), seen.account());
      return new Survey(
          Intent.withAvatar(desired, url.or(() -> Optional.of(image.source()))),
          seen,
          Optional.of(image),
          url);
    } catch (RefusedException e) {
      return withoutImage(desired, seen, e.refusal());
    } catch (SynapseException e) {
      return withoutImage(desired, seen, Refusals.unread(Field.AVATAR, id, e.failure()));
    }
  }

  /** An image that cannot be had holds up no other field. */
  private static Survey withoutImage(DesiredAccount desired, Observation seen, Refusal why) {
    return new Survey(
        Intent.withAvatar(desired, Optional.empty()),
        seen.unable(Field.AVATAR, why),
        Optional.empty(),
        Optional.empty());
  }
}
