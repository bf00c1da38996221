package dev.matrixops.observe.user;

import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUserStatus.UploadedAvatar;
import dev.matrixops.api.Reason;
import dev.matrixops.plan.Refusal;
import dev.matrixops.synapse.Media;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import java.util.List;
import java.util.Optional;

/**
 * The avatars on one homeserver. They are uploads of the operator's own account, so that many
 * accounts can share one, and erasing an account deletes nobody else's.
 */
public record Avatars(Media media, UserId operator) {
  /**
   * Synapse can quarantine a file by its content, and each further upload would meet the same fate.
   */
  private static final int MOST_UPLOADS = 3;

  /**
   * Where the server has this image already, if it does. It only reads, and throws a refusal for an
   * image that could not be uploaded.
   *
   * @param known what the resource's status says
   * @param shownUrl the avatar that the account or the room has now
   */
  public Optional<String> locate(
      Image image, Optional<UploadedAvatar> known, Optional<String> shownUrl) {
    Optional<String> url =
        known
            .filter(last -> last.digest().equals(image.digest()))
            .map(UploadedAvatar::url)
            .filter(this::isServed)
            .or(
                () ->
                    shownUrl.filter(
                        shown ->
                            media.holds(
                                operator.serverName(), shown, image.content().toByteArray())))
            .or(() -> media.named(operator, image.fileName()));
    long limit = url.isPresent() ? Long.MAX_VALUE : media.uploadLimit().orElse(Long.MAX_VALUE);
    if (image.content().size() > limit) {
      throw new Refusal(
              Reason.REJECTED,
              "The file "
                  + image.source()
                  + " has "
                  + image.content().size()
                  + " bytes, and Synapse takes at most "
                  + limit
                  + ". Use a smaller image, or raise max_upload_size.")
          .raise();
    }
    return url;
  }

  /** Uploads the image for this account, unless that has been done since it was looked for. */
  public String upload(Image image, UserId beneficiary) {
    try {
      List<String> earlier = media.allNamed(operator, image.fileName());
      Optional<String> usable = earlier.stream().filter(this::isServed).findFirst();
      if (usable.isEmpty() && earlier.size() < MOST_UPLOADS) {
        usable =
            Optional.of(
                    media.upload(
                        beneficiary,
                        image.fileName(),
                        image.mediaType(),
                        image.content().toByteArray()))
                .filter(this::isServed);
      }
      return usable.orElseThrow(
          () ->
              new Refusal(
                      Reason.REJECTED,
                      "Synapse took the upload of "
                          + image.source()
                          + ", but does not serve it. Check that the MatrixHomeserver's url routes"
                          + " media to the worker that stores it, and that the file is not"
                          + " quarantined. Then delete the uploads of "
                          + operator
                          + " that are called "
                          + image.fileName()
                          + ".")
                  .raise());
    } catch (SynapseException e) {
      // A proxy with a limit of its own says so in HTML.
      if (e.failure() instanceof SynapseFailure.Refused
          || e.failure() instanceof SynapseFailure.NotAdminApi) {
        throw new Refusal(
                Reason.REJECTED,
                "The upload of "
                    + image.source()
                    + " was refused ("
                    + e.getMessage()
                    + "). Try a smaller image.")
            .raise();
      }
      throw e;
    }
  }

  private boolean isServed(String url) {
    return media.serves(operator.serverName(), url);
  }
}
