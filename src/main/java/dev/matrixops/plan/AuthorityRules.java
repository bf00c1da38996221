package dev.matrixops.plan;

import dev.matrixops.account.Account;
import dev.matrixops.account.Attribute;
import dev.matrixops.account.Authority;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixHomeserverSpec;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserSpec;
import java.util.Map;
import java.util.Optional;

/**
 * What the planners need to know of whoever has the say over accounts. The defaults hold for a
 * Synapse that has it itself. This is no API.
 */
public interface AuthorityRules {
  static AuthorityRules of(Authority authority) {
    return switch (authority) {
      case SYNAPSE -> new SynapseRules();
      case MAS -> new DelegatedRules();
      case MAS_CLIENT -> new MasRules();
    };
  }

  /** The authority that a MatrixHomeserver gives access to, as known before any handshake. */
  static Authority declaredBy(MatrixHomeserverSpec spec) {
    return spec.auth().mas() == null ? Authority.SYNAPSE : Authority.MAS_CLIENT;
  }

  /** A sentence for people, if the step may destroy the keys of devices as a side effect. */
  default Optional<String> keyLoss(Step step, Account before) {
    return Optional.empty();
  }

  /** The kind of token that meets the spec here. */
  default DesiredToken token(DesiredToken stated, MatrixUser user) {
    return stated;
  }

  /**
   * The addresses or links as the authority stores them.
   *
   * @param providers the human name of each upstream provider, by its ID
   * @throws RefusedException if an entry names no single provider
   */
  default Attribute.Identities identities(
      Attribute.Identities stated, MatrixUserSpec spec, Map<String, String> providers) {
    return stated;
  }

  /** Why the spec is invalid here, which the CRD cannot tell. */
  default Optional<Refusal> problem(DesiredAccount desired) {
    return Optional.empty();
  }

  /** Why a name that Synapse would take cannot be created. */
  default Optional<Refusal> uncreatable(UserId id) {
    return Optional.empty();
  }

  /** Why a part of the spec would have no effect. */
  default Optional<Refusal> unsupported(DesiredAccount desired) {
    return Optional.empty();
  }

  /** Why no manifest can match the account as it is. */
  default Optional<String> undeclarable(Account account) {
    return Optional.empty();
  }

  /** Whether the lists that a sweep reads show addresses and links. */
  default boolean listsIdentities() {
    return false;
  }

  /** Whether a token can be revoked by presenting it, with no admin rights. */
  default boolean tokenRevokesItself() {
    return true;
  }
}
