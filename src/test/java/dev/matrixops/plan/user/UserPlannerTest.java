package dev.matrixops.plan.user;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.account.Account;
import dev.matrixops.account.Attribute;
import dev.matrixops.account.Authority;
import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Mode;
import dev.matrixops.api.Reason;
import dev.matrixops.plan.DesiredAccount;
import dev.matrixops.plan.Grant;
import dev.matrixops.plan.Observation;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.credentials.CredentialPlanner;
import dev.matrixops.plan.credentials.Ledger;
import dev.matrixops.plan.credentials.PasswordStep;
import dev.matrixops.plan.credentials.Token;
import dev.matrixops.plan.credentials.TokenObservation;
import dev.matrixops.plan.intent.Intent;
import dev.matrixops.plan.pass.Access;
import dev.matrixops.plan.rooms.RoomFacts;
import dev.matrixops.plan.rooms.RoomLookup;
import dev.matrixops.plan.rooms.RoomStep;
import dev.matrixops.plan.user.UserFacts.Part;
import dev.matrixops.room.Power;
import dev.matrixops.room.RoomState;
import dev.matrixops.stack.Json;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.time.Instant;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The order of a whole plan. The account is the resource's own, and any token of it is on the
 * device OLD.
 */
class UserPlannerTest {
  private static final KubernetesSerialization YAML = new KubernetesSerialization();
  private static final UserId ID = new UserId("bot", "x");
  private static final UserId OPERATOR = new UserId("op", "x");
  private static final Instant NOW = Instant.parse("2026-06-01T00:00:00Z");
  private static final Map<String, String> SHORTHAND =
      Map.of(
          "PASSWORD", "password: {generate: {secretName: p}}",
          "LOGOUT", "password: {generate: {secretName: p}, logoutDevices: true}",
          "TOKEN", "accessToken: {secretName: t, deviceId: NEW}",
          "AVATAR", "avatar: {configMapRef: {name: a, key: a}}",
          "MOVE", "rooms: [{room: '!new', powerLevel: 10}, {room: '!old', membership: Leave}]",
          "DEMOTE", "rooms: [{room: '!old', powerLevel: 0}]");

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          AVATAR, MOVE, locked: true        | Claim locked ?ROOMS ?AVATAR
          AVATAR, MOVE, PASSWORD, admin: false | Claim admin ?PASSWORD ?ROOMS ?AVATAR
          deactivated: true, erased: true, purgeMedia: true, MOVE | Claim deactivated! ?ROOMS ?UPLOADS
          locked: true, devices: {maxIdle: 1h}, threepids: [{medium: email, address: a@x.org}] | Claim locked ?HOLDERS threepids ?DEVICES
          """)
  void takingAccessAwayNeedsOnlyTheAccount(String spec, String expected) {
    MatrixUser user = user(spec);

    assertThat(
            words(
                UserPlanner.plan(
                    goal(user), UserFacts.of(user, seen("admin: true")), Progress.NONE)))
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          displayName: New, MOVE            |                   |           | REMOVE displayName JOIN SET_LEVEL
          AVATAR, DEMOTE                    |                   |           | SET_LEVEL UploadAvatar avatarUrl
          AVATAR, MOVE                      |                   | UploadAvatar | REMOVE JOIN SET_LEVEL
          PASSWORD, locked: false, MOVE     | locked: true      |           | SetPassword REMOVE locked JOIN SET_LEVEL
          PASSWORD, locked: false, MOVE     | locked: true      | SetPassword | REMOVE
          locked: false, MOVE               | locked: true      | locked    | REMOVE
          MOVE                              |                   | JOIN      | REMOVE ?STILL_ACTIVE
          MOVE                              |                   | REMOVE    | JOIN SET_LEVEL
          LOGOUT, admin: true               |                   |           | SetPassword! admin
          PASSWORD, TOKEN                   |                   |           | SetPassword PROVIDE!
          PASSWORD, TOKEN                   |                   | SetPassword |
          PASSWORD, TOKEN, deactivated: true |                  |           | deactivated! REVOKE!
          PASSWORD, TOKEN, deactivated: true |                  | deactivated |
          PASSWORD, TOKEN, deactivated: false | deactivated: true |         | REVOKE! deactivated SetPassword PROVIDE
          PASSWORD, TOKEN, deactivated: false | deactivated: true | REVOKE  |
          deactivated: true, MOVE           |                   | deactivated | REMOVE
          suspended: true, locked: true, MOVE |                 | locked    | suspended REMOVE
          """)
  void aStepThatFailsStopsOnlyWhatRestsOnIt(
      String spec, String account, String failing, String expected) {
    MatrixUser user = user(spec);
    UserFacts facts = allRead(user, account);
    Progress progress = Progress.NONE.succeeding(new UserStep.Claim());
    for (PlannedStep planned : UserPlanner.plan(goal(user), facts, progress).steps()) {
      progress = word(planned.step()).equals(failing) ? progress.failing(planned.step()) : progress;
    }

    assertThat(progress.failed()).hasSize(failing == null ? 0 : 1);
    assertThat(words(UserPlanner.plan(goal(user), facts, progress)))
        .isEqualTo(requireNonNullElse(expected, ""));
  }

  @Test
  void underMasADemotionAndARegistrationCannotBeUndone() {
    MatrixUser user = user("adopt: true, admin: false");
    Account known = seen("admin: true").account().orElseThrow();
    Account unknown =
        new Account(
            ID,
            known.attributes(),
            NOW,
            false,
            false,
            Map.of(Field.USER_ID, new Attribute.Text(Field.USER_ID, "")));
    UserFacts facts = UserFacts.of(user, Observation.of(Optional.of(unknown), NOW));

    assertThat(words(UserPlanner.plan(goal(user, Authority.MAS_CLIENT), facts, Progress.NONE)))
        .isEqualTo("Claim userId! admin!");
  }

  @Test
  void anOutageLeavesOnlyWhatTakesAccessAway() {
    MatrixUser user = user("PASSWORD, suspended: true, admin: true, displayName: New, MOVE");

    assertThat(
            words(
                UserPlanner.plan(
                    goal(user), allRead(user, ""), Progress.NONE.losing(Precondition.SERVER_UP))))
        .isEqualTo("Claim suspended REMOVE");
  }

  @Test
  void anAccountThatIsDeactivatedDuringItsJoinsIsOnlyTakenOutAgain() {
    MatrixUser user = user("deactivated: false, MOVE");
    var join = new UserStep.InRoom(new RoomStep(RoomStep.Kind.JOIN, "!new", "!new", 0, 0));

    assertThat(
            words(
                UserPlanner.plan(
                    goal(user),
                    allRead(user, "deactivated: true"),
                    Progress.NONE.succeeding(join))))
        .isEqualTo("FinishDeactivation");
  }

  @Test
  void aFightInOneRoomPausesOnlyWhatIsGivenThere() {
    MatrixUser user = user("MOVE");
    UserGoal goal =
        goal(user).under(new UserGoal.Circumstances(false, Set.of(), Set.of("!new", "!old")));

    UserPlan plan = UserPlanner.plan(goal, allRead(user, ""), Progress.NONE);

    assertThat(words(plan)).isEqualTo("Claim REMOVE");
    assertThat(plan.refusal().map(Refusal::reason)).contains(Reason.DRIFTED);
  }

  /** A read is written ?PART, and what cannot be undone ends in an exclamation mark. */
  private static String words(UserPlan plan) {
    return plan.steps().stream()
        .map(planned -> word(planned.step()) + (planned.irreversible() ? "!" : ""))
        .collect(Collectors.joining(" "));
  }

  private static String word(UserStep step) {
    if (step instanceof UserStep.Read read) {
      return "?" + read.part();
    } else if (step instanceof UserStep.Write write) {
      return write.step().fields().get(0).toString();
    } else if (step instanceof UserStep.InRoom inRoom) {
      return inRoom.step().kind().name();
    }
    return step instanceof UserStep.Tokens tokens
        ? tokens.purpose().name()
        : step.getClass().getSimpleName();
  }

  private static MatrixUser user(String spec) {
    String whole = spec;
    for (var entry : SHORTHAND.entrySet()) {
      whole = whole.replace(entry.getKey(), entry.getValue());
    }
    return YAML.convertValue(
        Json.of(
            "{metadata: {namespace: a, name: b}, spec: {userId: bot, %s}, status: {userId: '%s', origin: Created, accountCreatedAt: '%s'}}"
                .formatted(whole, ID, NOW)),
        MatrixUser.class);
  }

  private static UserGoal goal(MatrixUser user) {
    return goal(user, Authority.SYNAPSE);
  }

  private static UserGoal goal(MatrixUser user, Authority authority) {
    MatrixHomeserver homeserver =
        YAML.convertValue(
            Json.of(
                "{metadata: {namespace: a, name: default}, spec: {url: 'http://x', auth: {},"
                    + " managedRooms: ['*']}}"),
            MatrixHomeserver.class);
    return UserGoal.of(
        user,
        new Access.Granted(homeserver, ID, Grant.TRUSTED, Mode.ENFORCE, List.of()),
        new Intent(authority, Map.of(), NOW),
        OPERATOR,
        seen(""));
  }

  private static Observation seen(String fields) {
    String blank =
        "displayName: Old, avatarUrl: '', admin: false, threepids: [], locked: false, suspended:"
            + " false, deactivated: false, erased: false";
    Account account = Account.of(ID, NOW, List.of());
    for (String some : List.of(blank, requireNonNullElse(fields, ""))) {
      account = account.with(DesiredAccount.of(ID, user(some).spec()).attributes().values());
    }
    return Observation.of(Optional.of(account), NOW);
  }

  private static UserFacts allRead(MatrixUser user, String account) {
    Ledger ledger =
        Ledger.empty(ID.toString(), "", "t").with(List.of(new Token("old", 0, null, "OLD")), null);
    UserFacts facts =
        UserFacts.of(user, seen(account))
            .with(
                Optional.ofNullable(user.spec().password())
                    .map(spec -> CredentialPlanner.password(spec, Optional.empty(), "", false))
                    .orElse(PasswordStep.KEEP))
            .with(
                RoomFacts.of(
                    Map.of(
                        "!new",
                        room("!new", Map.of()),
                        "!old",
                        room("!old", Map.of(ID.toString(), 50L)))),
                List.of());
    facts =
        user.spec().accessToken() == null
            ? facts
            : facts.with(
                new TokenObservation(Optional.of(ledger), Set.of(), List.of(), Map.of(), NOW));
    facts =
        user.spec().avatar() == null
            ? facts
            : facts.with(new UserFacts.Avatar("a", Optional.empty()));
    for (Part part : EnumSet.complementOf(EnumSet.of(Part.STILL_ACTIVE))) {
      facts = facts.knowing(part);
    }
    return facts;
  }

  private static RoomLookup room(String id, Map<String, Long> others) {
    Map<String, Long> levels = new HashMap<>(others);
    levels.put(OPERATOR.toString(), 100L);
    Map<String, RoomState.Presence> members =
        levels.keySet().stream()
            .collect(Collectors.toMap(user -> user, any -> RoomState.Presence.JOINED));
    return new RoomLookup.Found(
        new RoomState(
            id,
            Optional.empty(),
            Set.of(),
            new RoomState.Door(false, Set.of()),
            members,
            new Power(levels, Set.of(), 0, 0, 50, 100),
            new RoomState.Lineage(Optional.empty(), Optional.empty())),
        false,
        Optional.empty());
  }
}
