package dev.matrixops.controller.account;

import dev.matrixops.account.Field;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserStatus.UploadedAvatar;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.observe.user.Avatars;
import dev.matrixops.observe.user.Image;
import dev.matrixops.observe.user.Survey;
import dev.matrixops.plan.DesiredAccount;
import dev.matrixops.plan.Plan;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.intent.Intent;
import dev.matrixops.queue.KeyLocks;
import dev.matrixops.status.StatusField;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** The avatar side of a pass over a MatrixUser. */
record UserAvatars(KubernetesClient client, KeyLocks locks) {
  Optional<ConfigMap> configMap(Name name) {
    try {
      return Optional.ofNullable(
          client
              .resources(ConfigMap.class)
              .inNamespace(name.namespace())
              .withName(name.name())
              .get());
    } catch (KubernetesClientException e) {
      // Left to itself, this would keep a restriction from being applied.
      throw (e.getCode() == 403
              ? new Refusal(
                  Reason.REJECTED,
                  "The operator may not read the ConfigMap "
                      + name
                      + ". Let its role get configmaps, as the chart's does.")
              : new Refusal(
                  Reason.CONFIG_MAP_NOT_FOUND,
                  "The ConfigMap " + name + " could not be read. That is tried again.",
                  Optional.of(Duration.ZERO)))
          .raise();
    }
  }

  /** Notes where the server has the image, so that the sweep knows it too. */
  static void record(Pass<MatrixUser> pass, Optional<Image> image, Optional<String> url) {
    UploadedAvatar now =
        image
            .flatMap(file -> url.map(found -> new UploadedAvatar(file.digest(), found)))
            .orElse(null);
    if (image.isPresent() && !Objects.equals(now, pass.resource().status().avatar())) {
      pass.events.expect(Field.AVATAR_URL);
    }
    pass.record.set(StatusField.AVATAR, now);
  }

  /** Uploads the image if the plan sets it, and returns what is then to be reached. */
  DesiredAccount prepare(Pass<MatrixUser> pass, Target target, Survey survey, Plan plan) {
    survey
        .imageFailure()
        .ifPresent(
            why ->
                pass.insist(
                    () -> {
                      throw why.raise();
                    }));
    boolean sets = plan.steps().stream().anyMatch(step -> step.fields().contains(Field.AVATAR_URL));
    if (survey.image().isEmpty() || survey.imageUrl().isPresent()) {
      return survey.desired();
    }
    Image image = survey.image().get();
    Avatars avatars =
        new Avatars(target.backend().synapse().media(), target.connection().server().admin());
    if (sets) {
      pass.insist(
          () -> {
            pass.record.checkpoint();
            String url =
                locks.holding(
                    List.of("upload " + avatars.operator() + " " + image.digest()),
                    () -> avatars.upload(image, target.id()));
            record(pass, survey.image(), Optional.of(url));
          });
    }
    return Intent.withAvatar(
        survey.desired(), pass.record.get(StatusField.AVATAR).map(UploadedAvatar::url));
  }
}
