package dev.matrixops.observe.user;

import dev.matrixops.account.UserId;
import dev.matrixops.authority.Backend;
import dev.matrixops.plan.user.UserFacts;

/** Reads an account's sessions and pushers. */
public record SessionReader(Backend backend) {
  public UserFacts read(UserFacts.Part part, UserId id, UserFacts facts) {
    return facts.with(
        part == UserFacts.Part.SESSIONS
            ? facts.leaver().withSessions(backend.credentials().sessions(id))
            : facts.leaver().withPushers(backend.synapse().pushers().of(id).size()));
  }
}
