package dev.matrixops.plan;

import static java.util.Objects.requireNonNullElse;

import dev.matrixops.account.Account;
import dev.matrixops.account.Authority;
import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.Mode;
import dev.matrixops.stack.Json;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Builds the planners' inputs from short YAML. */
final class Given {
  static final UserId ID = new UserId("bot", "example.org");
  static final Instant CREATED = Instant.parse("2026-01-01T00:00:00Z");
  static final Instant NOW = Instant.parse("2026-06-01T00:00:00Z");
  static final Claim HELD = new Claim.Held(CREATED.toString());

  private static final KubernetesSerialization YAML = new KubernetesSerialization();

  private Given() {}

  static <T> T parse(String fields, Class<T> type) {
    return YAML.convertValue(Json.of("{" + requireNonNullElse(fields, "") + "}"), type);
  }

  static MatrixUserSpec spec(String fields) {
    return parse("userId: bot, " + requireNonNullElse(fields, ""), MatrixUserSpec.class);
  }

  static DesiredAccount desired(String fields) {
    return DesiredAccount.of(ID, spec(fields));
  }

  /** An account with these fields, named as in a spec, and all others off or empty. */
  static Account account(String fields) {
    String blank =
        "displayName: '', avatarUrl: '', userType: '', admin: false, threepids: [], externalIds:"
            + " [], shadowBanned: false, locked: false, suspended: false, deactivated: false,"
            + " erased: false";
    return Account.of(ID, CREATED, desired(blank).attributes().values())
        .with(desired(fields).attributes().values());
  }

  /** The word "absent" stands for no account. */
  static Observation seen(String fields) {
    return Observation.of(
        "absent".equals(fields) ? Optional.empty() : Optional.of(account(fields)), NOW);
  }

  static Terms terms(Claim claim) {
    return new Terms(Mode.ENFORCE, false, Grant.TRUSTED, Authority.SYNAPSE, claim, Set.of());
  }

  /** The steps, and then the reason of any refusal. */
  static String summary(Plan plan) {
    return Stream.concat(
            plan.steps().stream().map(Given::summary),
            plan.refusal().stream().map(refusal -> "!" + refusal.reason().text()))
        .collect(Collectors.joining(" "));
  }

  private static String summary(Step step) {
    if (step instanceof Step.Change change) {
      return change.attribute().field() + "=" + change.attribute().text();
    }
    return step.getClass().getSimpleName()
        + (step instanceof Step.Reactivate ? "" : "(" + Field.list(step.fields()) + ")");
  }
}
