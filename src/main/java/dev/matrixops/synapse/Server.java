package dev.matrixops.synapse;

import dev.matrixops.account.Authority;
import dev.matrixops.account.UserId;

/**
 * What a handshake found.
 *
 * @param admin the token's account
 */
public record Server(UserId admin, String version, Authority authority) {
  public String name() {
    return admin.serverName();
  }
}
