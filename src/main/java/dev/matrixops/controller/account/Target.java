package dev.matrixops.controller.account;

import dev.matrixops.account.UserId;
import dev.matrixops.api.Name;
import dev.matrixops.authority.Backend;
import dev.matrixops.controller.homeserver.Connection;
import dev.matrixops.controller.homeserver.Connections;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.plan.pass.Access;
import dev.matrixops.plan.pass.Gate;

/**
 * The account that a pass may look at, and the way to it.
 *
 * @param backend puts its writes into the pass's audit log
 */
record Target(Access.Granted access, Connection connection, Backend backend) {

  static Target of(Pass<?> pass, Access.Granted access, Connections connections) {
    Connection connection =
        connections
            .working(access.homeserver())
            .orElseThrow(() -> Gate.notReady(Name.of(access.homeserver())).raise());
    return new Target(
        access,
        connection,
        connection
            .backend()
            .usedBy(Name.of(pass.resource()), pass::audit)
            .abandoningIf(pass::isOutdated));
  }

  UserId id() {
    return access.id();
  }
}
