package dev.matrixops.controller.account;

import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserStatus.UploadedAvatar;
import dev.matrixops.controller.homeserver.BriefLocks;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.controller.resources.FreshReads;
import dev.matrixops.observe.user.AvatarReader;
import dev.matrixops.observe.user.Avatars;
import dev.matrixops.observe.user.Image;
import dev.matrixops.plan.user.UserFacts;
import dev.matrixops.plan.user.UserGoal;
import dev.matrixops.status.StatusField;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.util.Objects;
import java.util.Optional;

/** Reads and uploads the avatar in one pass over a MatrixUser. */
final class UserAvatars {
  private final KubernetesClient client;
  private final BriefLocks locks;
  private final Pass<MatrixUser> pass;
  private final Avatars avatars;
  private final UserId id;
  private Optional<Image> image = Optional.empty();

  UserAvatars(KubernetesClient client, BriefLocks locks, Pass<MatrixUser> pass, Target target) {
    this.client = client;
    this.locks = locks;
    this.pass = pass;
    this.avatars =
        new Avatars(target.backend().synapse().media(), target.connection().server().admin());
    this.id = target.id();
  }

  UserFacts read(UserGoal goal, UserFacts facts) {
    UserFacts read =
        new AvatarReader(avatars, new FreshReads(client)::configMap)
            .read(goal, facts, found -> image = Optional.of(found));
    read.avatar().ifPresent(avatar -> record(avatar.url()));
    return read;
  }

  UserFacts upload(UserFacts facts) {
    Image file = image.orElseThrow();
    pass.record.checkpoint();
    Optional<String> url =
        Optional.of(
            locks.holding("the uploads of " + avatars.operator(), () -> avatars.upload(file, id)));
    record(url);
    return facts.with(new UserFacts.Avatar(file.source(), url));
  }

  /** Notes where the server has the image, so that the sweep knows it too. */
  private void record(Optional<String> url) {
    UploadedAvatar now =
        url.map(found -> new UploadedAvatar(image.orElseThrow().digest(), found)).orElse(null);
    if (!Objects.equals(now, pass.resource().status().avatar())) {
      pass.events.expect(Field.AVATAR_URL);
    }
    pass.record.set(StatusField.AVATAR, now);
  }
}
