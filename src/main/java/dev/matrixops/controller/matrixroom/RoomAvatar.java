package dev.matrixops.controller.matrixroom;

import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.MatrixUserStatus.UploadedAvatar;
import dev.matrixops.api.Name;
import dev.matrixops.controller.homeserver.BriefLocks;
import dev.matrixops.controller.homeserver.Connection;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.controller.resources.FreshReads;
import dev.matrixops.observe.user.Avatars;
import dev.matrixops.observe.user.Image;
import dev.matrixops.plan.user.UserFacts;
import dev.matrixops.room.RoomState;
import dev.matrixops.room.Setting;
import dev.matrixops.status.StatusField;
import dev.matrixops.telemetry.Audit;
import java.util.Optional;

/** Reads and uploads the avatar in one pass over a MatrixRoom. */
record RoomAvatar(Pass<MatrixRoom> pass, Connection connection, FreshReads api, BriefLocks locks) {
  /**
   * The image of the spec, and where the server has it. Throws a refusal or a failure of Synapse's.
   *
   * @param upload whether to upload it if the server lacks it
   */
  UserFacts.Avatar find(MatrixUserSpec.Avatar stated, RoomState room, boolean upload) {
    UserId operator = connection.server().admin();
    Avatars avatars =
        new Avatars(
            connection
                .backend()
                .synapse()
                .abandoningIf(pass::isInTheWay)
                .observedBy(exchange -> pass.audit(exchange, Audit.Cause.SPEC, room.id()))
                .media(),
            operator);
    Name name = new Name(Name.of(pass.resource()).namespace(), stated.configMapRef().name());
    Image image = Image.in(api.configMap(name), name, stated.configMapRef().key());
    Optional<UploadedAvatar> known = Optional.ofNullable(pass.resource().status().avatar());
    Optional<String> url =
        avatars.locate(image, known, Optional.of(room.settings().get(Setting.AVATAR)));
    if (url.isEmpty() && upload) {
      url =
          Optional.of(
              locks.holding("the uploads of " + operator, () -> avatars.upload(image, operator)));
    }
    Optional<UploadedAvatar> now = url.map(found -> new UploadedAvatar(image.digest(), found));
    if (!now.equals(known)) {
      pass.events.expect(Field.AVATAR);
    }
    pass.record.set(StatusField.ROOM_AVATAR, now.orElse(null));
    return new UserFacts.Avatar(image.source(), url);
  }
}
