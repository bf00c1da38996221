package dev.matrixops.guards;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Story;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Things that Git and its tools do every day, none of which may cost an account its keys. */
class EverydayGitIT extends Story {
  private static final String APPROVE = "matrixops.dev/approve-deactivations";

  @Test
  void renamingAResourceDoesNotDeactivateTheAccountThatItStillDeclares() {
    homeserver();
    Resource old = user("staff", "deletionPolicy: Deactivate").awaitSynced();
    Resource renamed =
        user("renamed", "{userId: '${ns}-staff', adopt: true}").awaitReason("Conflict");

    assertThat(old.delete().awaitReason("DeactivationHeld").message()).contains("still declares");
    old.patchSpec("deletionPolicy: Retain").awaitGone();

    renamed.awaitSynced();
    assertThat(synapse().account(id("staff")).path("deactivated").asBoolean()).isFalse();
  }

  @Test
  void anOldApprovalThatASyncBringsBackApprovesNothing() {
    Homeserver server = homeserver("deactivationLimit: 0");
    for (String approval : List.of("in-git", "by-hand")) {
      server
          .resource()
          .annotate(APPROVE, approval)
          .awaitStatus(status -> status.path("approvals").toString().contains(approval));
    }
    Resource leaver =
        user("leaver", "")
            .awaitSynced()
            .patchSpec("deactivated: true")
            .awaitReason("DeactivationHeld");

    server.resource().annotate(APPROVE, "in-git");
    server.awaitFullChecks(leaver, 2);
    assertThat(synapse().account(id("leaver")).path("deactivated").asBoolean()).isFalse();

    server.resource().annotate(APPROVE, "new");
    leaver.awaitSynced();
    assertThat(synapse().account(id("leaver")).path("deactivated").asBoolean()).isTrue();
  }
}
