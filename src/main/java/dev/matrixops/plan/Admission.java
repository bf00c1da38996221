package dev.matrixops.plan;

import dev.matrixops.account.UserId;
import dev.matrixops.api.AccountResource;
import dev.matrixops.api.AccountSpec;
import dev.matrixops.api.MatrixHomeserverSpec.Permission;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.Mode;
import dev.matrixops.api.Reason;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * The guard rails that need no look at the account. Each check throws a {@link RefusedException}.
 */
public final class Admission {
  private Admission() {}

  /** Applies the tenant rules and the protected localparts. */
  public static Grant permit(
      AccountResource resource, HomeserverRules rules, Map<String, String> namespaceLabels) {
    String localpart = UserId.localpartOf(resource.spec().userId());
    Grant grant =
        TenantPolicy.grant(rules, resource.getMetadata().getNamespace(), namespaceLabels, localpart)
            .orElseThrow(() -> Grant.forbidden(localpart).raise());
    for (Permission needed : TenantPolicy.needs(resource.spec())) {
      if (!grant.allows(needed)) {
        throw TenantPolicy.lacks(needed).raise();
      }
    }
    if (rules.protects(localpart)) {
      throw new Refusal(
              Reason.PROTECTED,
              "The localpart "
                  + localpart
                  + " is in the MatrixHomeserver's protectedLocalparts, so it is never written."
                  + " Delete this resource, or change that list.")
          .raise();
    }
    if (rules.mode(resource.spec()) == Mode.UNKNOWN) {
      throw Refusal.unknownValue("spec.mode").raise();
    }
    return grant;
  }

  /** Applies the tenant rules to the MatrixRooms of a namespace. */
  public static Grant permitRooms(
      String namespace, HomeserverRules rules, Map<String, String> namespaceLabels) {
    return TenantPolicy.roomGrant(rules, namespace, namespaceLabels)
        .orElseThrow(() -> TenantPolicy.lacks(Permission.ROOMS).raise());
  }

  /** What a namespace may do with an account. Empty if nothing. */
  public static Optional<Grant> reach(
      String namespace,
      String localpart,
      HomeserverRules rules,
      Map<String, String> namespaceLabels) {
    return rules.protects(localpart)
        ? Optional.empty()
        : TenantPolicy.grant(rules, namespace, namespaceLabels, localpart);
  }

  /**
   * Completes the user ID, and keeps MatrixUsers away from the operator's own accounts.
   *
   * @param operators the accounts whose tokens the operator uses on this server
   */
  public static UserId identify(
      AccountSpec spec, String serverName, Set<UserId> operators, Grant grant) {
    UserId id = UserId.of(spec.userId(), serverName);
    if (!id.serverName().equals(serverName)) {
      throw new Refusal(
              Reason.INVALID_SPEC,
              id
                  + " belongs to another server; this homeserver is "
                  + serverName
                  + ". Re-create the resource with userId: "
                  + id.localpart()
                  + ".")
          .raise();
    }
    if (operators.contains(id) && !grant.allows(Permission.ADMIN)) {
      throw Grant.forbidden(id.localpart()).raise();
    }
    if (operators.contains(id) && spec instanceof MatrixUserSpec) {
      throw new Refusal(
              Reason.PROTECTED,
              id + " is the operator's own account, which it never writes. Delete this resource.")
          .raise();
    }
    return id;
  }
}
