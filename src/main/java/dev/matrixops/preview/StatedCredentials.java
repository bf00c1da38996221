package dev.matrixops.preview;

import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.AccountResource;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserStatus;
import dev.matrixops.api.Name;
import dev.matrixops.plan.DesiredAccount;
import dev.matrixops.plan.DesiredToken;
import dev.matrixops.plan.Plan;
import dev.matrixops.plan.Step;
import dev.matrixops.plan.credentials.CredentialPlanner;
import dev.matrixops.plan.credentials.Ledger;
import dev.matrixops.plan.credentials.Token;
import dev.matrixops.plan.credentials.TokenGoal;
import dev.matrixops.plan.credentials.TokenObservation;
import dev.matrixops.plan.credentials.TokenStep;
import dev.matrixops.plan.user.UserFacts;
import dev.matrixops.plan.user.UserFacts.Part;
import dev.matrixops.plan.user.UserPlan;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * What a status says of a password and a token. The plan command reads no Secrets, so this is all
 * that the planner gets.
 *
 * @param knowsOwners whether a cluster says which resource holds which account
 * @param stored the MatrixUsers as the cluster has them now
 */
record StatedCredentials(boolean knowsOwners, Map<Name, MatrixUser> stored, UserId operator) {
  /** Empty if the part cannot be known. */
  Optional<UserFacts> read(Part part, Draft draft, UserPlan plan) {
    MatrixUser user = draft.subject().resource();
    boolean fresh =
        plan.standing() == Plan.Standing.CREATE
            || plan.account().steps().stream().anyMatch(Step.Reactivate.class::isInstance);
    boolean unrecorded =
        plan.standing() == Plan.Standing.ADOPT || user.status().passwordFingerprint() == null;
    if (part == Part.PASSWORD && (fresh || (knowsOwners && unrecorded))) {
      return plan.desired()
          .password()
          .map(
              spec ->
                  draft
                      .facts()
                      .with(CredentialPlanner.password(spec, Optional.empty(), "", false)));
    }
    boolean getsNone =
        plan.standing() == Plan.Standing.ASIDE
            || draft.goal().desired().token().isEmpty()
            || plan.outcome().filter(after -> after.is(Field.DEACTIVATED)).isPresent();
    if (part == Part.TOKENS && (knowsOwners || fresh || getsNone)) {
      return Optional.of(draft.facts().with(observation(draft.subject().id(), user)));
    }
    return part == Part.OWN_TOKENS ? Optional.of(draft.facts()) : Optional.empty();
  }

  /** For a resource that does not get as far as its account. */
  List<TokenStep> withdrawal(
      UserId id, MatrixUser user, boolean dismissed, List<? extends AccountResource> rivals) {
    return CredentialPlanner.plan(
            TokenGoal.of(user, false, dismissed, Optional.empty(), rivals), observation(id, user))
        .withdrawal();
  }

  private TokenObservation observation(UserId id, MatrixUser user) {
    Optional<Ledger> ledger =
        Optional.ofNullable(user.status().accessToken())
            .map(
                issued ->
                    Ledger.empty(id.toString(), "", "")
                        .with(List.of(described(issued, user)), null));
    return new TokenObservation(ledger, Set.of(), List.of(), Map.of(), Instant.EPOCH);
  }

  /** The present token as if it had just been issued, so that only the spec calls for another. */
  private Token described(MatrixUserStatus.IssuedToken issued, MatrixUser user) {
    Optional<DesiredToken> asked =
        Optional.ofNullable(stored.get(Name.of(user)))
            .flatMap(
                old -> DesiredAccount.of(UserId.of(old.spec().userId(), ""), old.spec()).token());
    String device = issued.deviceId();
    if (device == null
        && issued.expiresAt() == null
        && asked.orElse(null) instanceof DesiredToken.OnDevice declared) {
      // Release 0.1.0 did not record the device.
      device = declared.deviceId();
    }
    Long life =
        asked.orElse(null) instanceof DesiredToken.Expiring expiring
            ? expiring.ttl().toMillis()
            : null;
    return new Token(
        "",
        0,
        life,
        device,
        new Token.Basis(operator.toString(), Boolean.TRUE.equals(issued.shadowBanned())),
        null,
        issued.sessionId() == null
            ? null
            : new Token.Session(issued.sessionId(), Boolean.TRUE.equals(issued.admin())));
  }
}
