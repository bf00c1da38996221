package dev.matrixops.directory;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.stack.Command;
import dev.matrixops.stack.Io;
import dev.matrixops.stack.Ldif;
import dev.matrixops.stack.OpenLdap;
import dev.matrixops.stack.OperatorProcess;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a directory would do can be seen before it does it. */
class DirectoryPreviewIT extends DirectoryStory {
  @TempDir private Path folder;

  private Homeserver server;

  @BeforeEach
  void connect() {
    server = homeserver();
    openLdap("stayer", "mover", "leaver");
    group("eng", "stayer", "mover");
  }

  @Test
  void observeAndPlanNameWhoIsCreatedChangedAndOffboarded() {
    Resource corp = apply(ldapManifest("")).awaitSynced();
    Stream.of("stayer", "mover", "leaver").forEach(name -> written(name).awaitSynced());
    corp.patchSpec("mode: Observe").awaitSynced();
    hire("joiner");
    ldap.apply(
        Ldif.modify(OpenLdap.groupDn("eng"), "delete", "member", dn("mover"))
            + Ldif.delete(dn("leaver")));
    List<String> due =
        List.of(
            "offboard " + id("leaver"),
            "change " + id("mover") + ": groups",
            "create " + id("joiner"));

    corp.awaitStatus(status -> texts(status.path("pending")).equals(due));
    Command.Result plan = plan(ldapManifest(""));

    assertThat(corp.reason()).isEqualTo("Drifted");
    assertThat(plan.exitCode()).as(plan.err()).isEqualTo(1);
    assertThat(plan.out()).contains(due).contains("locked").doesNotContain(id("stayer"));
    assertUntouched(corp, "leaver");
    assertThat(written("joiner").exists()).isFalse();

    corp.patchSpec("mode: Enforce").awaitSynced();
    Stream.of("joiner", "mover", "leaver").forEach(name -> written(name).awaitSynced());
    assertThat(flags("leaver")).contains("locked");
    assertThat(plan(ldapManifest(""), "--prune").exitCode()).isZero();
  }

  @Test
  void planSendsAStoredPasswordOnlyWhereTheClusterSendsItAlready() {
    Command.Result refused = plan(ldapManifest(""));
    assertThat(refused.exitCode()).isEqualTo(2);
    assertThat(refused.out()).contains("--directory-secret-file");

    Path password = Io.write(folder.resolve("password"), ldap.readerPassword() + "\n");
    Command.Result plan = plan(ldapManifest(""), "--directory-secret-file", password);
    assertThat(plan.out())
        .contains("members: create " + id("stayer"))
        .doesNotContain(ldap.readerPassword());
  }

  @Test
  void takingOverImportedAccountsLocksNobody() {
    OperatorProcess.jar("import", "-f", "-", "-d", folder, "--groups", "--deletion-policy", "Lock")
        .input(ldap.export())
        .run()
        .orFail();
    namespace().kubectl("apply", "-f", folder).orFail();
    List<Resource> imported = namespace().all("MatrixUser");
    imported.forEach(Resource::awaitSynced);
    Resource corp = apply(ldapManifest("template: {adopt: true}")).awaitSynced();
    assertThat(corp.status().path("skippedCount").asInt()).isEqualTo(3);
    server.proxy().forget();

    imported.forEach(user -> user.patchSpec("deletionPolicy: Retain").awaitSynced().delete());

    Stream.of("stayer", "mover", "leaver").forEach(name -> written(name).awaitSynced());
    assertUntouched(corp, "stayer", "mover", "leaver");
    assertThat(server.proxy().writes()).isEmpty();
  }

  private Command.Result plan(JsonNode manifest, Object... more) {
    return OperatorProcess.jar(
            "plan", "-f", "-", "--homeserver", server.metricLabel(), "-n", namespace().name())
        .with("--kubeconfig", cluster().kubeconfig(), more)
        .input(manifest.toString())
        .run();
  }
}
