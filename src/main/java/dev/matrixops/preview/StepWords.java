package dev.matrixops.preview;

import dev.matrixops.account.Account;
import dev.matrixops.account.Attribute;
import dev.matrixops.account.Field;
import dev.matrixops.account.keys.PublishedKeys;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.plan.DesiredToken;
import dev.matrixops.plan.Step;
import dev.matrixops.plan.credentials.LiveSession;
import dev.matrixops.plan.credentials.TokenStep;
import dev.matrixops.plan.rooms.RoomStep;
import dev.matrixops.plan.signing.SigningPlanner;
import dev.matrixops.plan.signing.SigningStep;
import dev.matrixops.plan.user.DeviceLoss;
import dev.matrixops.plan.user.PlannedStep;
import dev.matrixops.plan.user.UserFacts.Part;
import dev.matrixops.plan.user.UserGoal;
import dev.matrixops.plan.user.UserStep;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Puts the steps of a plan into words. */
final class StepWords {
  final List<Change> changes = new ArrayList<>();
  final List<String> notes = new ArrayList<>();
  private final UserGoal goal;
  private final Optional<Account> before;
  private final boolean hasIdentity;

  StepWords(Draft draft) {
    this.goal = draft.goal();
    this.before = draft.seen().account();
    this.hasIdentity =
        draft.facts().signing().published().filter(PublishedKeys::hasIdentity).isPresent();
  }

  void add(PlannedStep planned) {
    UserStep step = planned.step();
    planned.warning().filter(text -> !notes.contains(text)).ifPresent(notes::add);
    if (step instanceof UserStep.Create create) {
      changes(create.account().creation(), before).forEach(changes::add);
    } else if (step instanceof UserStep.Write write) {
      changes(write.step(), before)
          .forEach(
              change ->
                  changes.add(
                      new Change(
                          change.field(), change.from(), change.to(), planned.irreversible())));
    } else if (step instanceof UserStep.Tokens tokens) {
      // The steps that keep a device are planned again when the token is provided.
      changes(tokens.steps()).stream()
          .filter(change -> !changes.contains(change))
          .forEach(changes::add);
    } else if (step instanceof UserStep.SetPassword) {
      changes.add(
          new Change(
              Field.PASSWORD,
              Optional.empty(),
              "set from "
                  + passwordSecret()
                  + (planned.irreversible() ? ", and all devices and their keys deleted" : ""),
              planned.irreversible()));
    } else if (step instanceof UserStep.EndSessions end
        && (end.all() || !end.sessions().isEmpty())) {
      long devices = end.sessions().stream().filter(LiveSession::isDevice).count();
      changes.add(
          new Change(
              end.logout().isPresent() ? Field.LOGOUT_AT : Field.OFFBOARDED,
              Optional.empty(),
              (end.all() ? "all" : "the other")
                  + " sessions ended"
                  + (devices == 0
                      ? ""
                      : ", and "
                          + devices
                          + (devices == 1 ? " device with its" : " devices with their")
                          + " keys deleted"),
              devices > 0));
    } else if (step instanceof UserStep.RemovePushers pushers) {
      changes.add(
          Change.to(
              Field.OFFBOARDED,
              pushers.count() + (pushers.count() == 1 ? " pusher" : " pushers") + " removed"));
    } else if (step instanceof UserStep.CrossSign sign) {
      add(sign.step(), goal.signing().orElseThrow());
    } else if (step instanceof UserStep.InRoom inRoom) {
      add(inRoom.step());
    } else if (step instanceof UserStep.Read read) {
      unknown(read.part()).ifPresent(notes::add);
    }
  }

  static List<Change> changes(List<TokenStep> steps) {
    List<Change> changes = new ArrayList<>();
    for (TokenStep step : steps) {
      Optional<String> lost = DeviceLoss.of(step, steps);
      if (lost.isPresent()) {
        changes.add(
            new Change(
                Field.ACCESS_TOKEN,
                Optional.empty(),
                "revoked, and the device " + lost.get() + " and its keys deleted",
                true));
      } else if (step instanceof TokenStep.Disarm
          || (step instanceof TokenStep.Revoke revoke && revoke.token().minted())) {
        changes.add(Change.to(Field.ACCESS_TOKEN, "revoked"));
      } else if (step instanceof TokenStep.Issue issue) {
        changes.add(
            Change.to(Field.ACCESS_TOKEN, "issued into Secret " + issue.wanted().secretName()));
      }
    }
    return changes;
  }

  private void add(RoomStep step) {
    step.difference().map(Change::of).ifPresent(changes::add);
    if (step.prepares()) {
      notes.add(
          goal.operator()
              + (step.kind() == RoomStep.Kind.TAKE_ADMIN ? " makes itself an admin of " : " joins ")
              + step.name()
              + " first.");
    }
  }

  private void add(SigningStep step, SigningPlanner signing) {
    changes.add(
        Change.to(
            Field.CROSS_SIGNING,
            switch (step) {
              case CREATE_RECOVERY_KEY -> "recovery key kept in Secret " + signing.secretName();
              case CREATE_IDENTITY -> "identity created";
              case RESTORE_STORAGE -> "secret storage written again";
              case REPLACE_SELF_SIGNING_KEY ->
                  "self-signing key replaced, which leaves any other device unsigned";
              case SIGN_DEVICE -> "device " + signing.deviceId() + " signed";
            }));
  }

  /** For a read that is left in the plan, as it would take a Secret. */
  private Optional<String> unknown(Part part) {
    String token =
        "Not known: whether the token in Secret "
            + goal.stated().token().map(DesiredToken::secretName).orElse("")
            + " needs replacing.";
    return Optional.ofNullable(
        switch (part) {
          case PASSWORD ->
              "Not known: whether the password in "
                  + passwordSecret()
                  + " is new, and is sent."
                  + (goal.stated()
                          .password()
                          .filter(spec -> Boolean.TRUE.equals(spec.logoutDevices()))
                          .isPresent()
                      ? " If it is, all devices and their keys are deleted."
                      : "");
          case TOKENS -> token + " If it is on another device, that device's keys go.";
          case TOKEN_VALIDITY -> token;
          case SECRET_STORAGE ->
              goal.signing()
                  .filter(any -> hasIdentity)
                  .map(
                      signing ->
                          "Not known: whether Secret "
                              + signing.secretName()
                              + " holds the recovery key of the account's identity.")
                  .orElse(null);
          default -> null;
        });
  }

  private String passwordSecret() {
    return "Secret " + goal.stated().password().flatMap(MatrixUserSpec.Password::secret).orElse("");
  }

  private static Stream<Change> changes(Step step, Optional<Account> account) {
    if (step instanceof Step.Create create) {
      return create.initial().stream().map(attribute -> change(attribute, account));
    }
    if (step instanceof Step.Register) {
      return Stream.of(
          new Change(Field.USER_ID, Optional.of("only in Synapse"), "in MAS too", false));
    }
    if (step instanceof Step.Change change) {
      return Stream.of(change(change.attribute(), account));
    }
    if (step instanceof Step.PurgeMedia purge) {
      return Stream.of(
          new Change(
              Field.PURGE_MEDIA, Optional.of(purge.uploads() + " uploaded"), "deleted", false));
    }
    if (step instanceof Step.DeleteDevices devices) {
      return Stream.of(
          new Change(
              Field.DEVICES,
              Optional.of(devices.deviceIds().stream().sorted().toList().toString()),
              "deleted",
              false));
    }
    // A deactivation or a reactivation. The second also clears "erased".
    boolean on = step instanceof Step.Deactivate;
    List<Field> flags = on ? step.fields() : List.of(Field.DEACTIVATED, Field.ERASED);
    List<Field> moved =
        flags.stream().filter(flag -> account.filter(old -> old.is(flag) == on).isEmpty()).toList();
    return (moved.isEmpty() ? flags : moved)
        .stream().map(flag -> change(new Attribute.Flag(flag, on), account));
  }

  private static Change change(Attribute to, Optional<Account> account) {
    return new Change(
        to.field(),
        account.map(old -> old.contradicting(to).map(Attribute::text).orElse(old.text(to.field()))),
        to.text(),
        false);
  }
}
