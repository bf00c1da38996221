package dev.matrixops.hack.benchmark;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.stack.Command;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Scratch;
import dev.matrixops.stack.StackFailure;
import dev.matrixops.stack.Tools;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** What the operator is compared with. */
final class Baselines {
  static final int FLOOR_THREADS = 8;
  private static final int SYNADM_SAMPLE = 40;

  private Baselines() {}

  /**
   * Seconds for the least that any operator must do for these users: no watch, Event or start-up.
   */
  static double floor(Rig rig, int after, int upTo) {
    return Report.seconds(
        () ->
            Rig.inParallel(
                FLOOR_THREADS, upTo - after, number -> provision(rig, Rig.name(after + number))));
  }

  /** Seconds per user for synadm, four at a time. */
  static double synadm(Rig rig) {
    Path synadm = Tools.pip("synadm", "synadm");
    try (Scratch files = Scratch.create()) {
      JsonNode config =
          Json.merge(
              Json.of(
                  "{admin_path: /_synapse/admin, matrix_path: /_matrix, format: json, timeout: 30,"
                      + " server_discovery: well-known, ssl_verify: true}"),
              Json.object(
                  "user",
                  "local-admin",
                  "token",
                  rig.synapse.admin().token(),
                  "base_url",
                  rig.synapse.url(),
                  "homeserver",
                  rig.synapse.serverName()));
      Path file = files.write("synadm.yaml", config);
      double seconds =
          Report.seconds(
              () ->
                  Rig.inParallel(
                      4,
                      SYNADM_SAMPLE,
                      number ->
                          Command.of(
                                  synadm,
                                  "--batch",
                                  "-c",
                                  file,
                                  "user",
                                  "modify",
                                  rig.synapse.userId("synadm-" + number),
                                  "--display-name",
                                  "Name")
                              .env("HOME", files.path())
                              .run()
                              .orFail()));
      rig.synapse
          .admin()
          .get("/_synapse/admin/v2/users/" + rig.synapse.userId("synadm-" + SYNADM_SAMPLE))
          .orFail();
      return seconds / SYNADM_SAMPLE;
    }
  }

  private static void provision(Rig rig, String name) {
    String id = rig.synapse.userId(name);
    String path = "/_synapse/admin/v2/users/" + id;
    if (rig.synapse.admin().get(path).status() != 404) {
      throw new StackFailure(id + " exists already.");
    }
    writeStatus(rig, name, Json.object("userId", id, "origin", "Created"));
    rig.synapse.admin().put(path, Map.of("displayname", "Name of " + name)).orFail();
    writeStatus(
        rig, name, Json.object("observedGeneration", 1, "conditions", List.of(Seeds.READY)));
  }

  private static void writeStatus(Rig rig, String name, JsonNode status) {
    rig.all("MatrixUser")
        .resource(Rig.stub("MatrixUser", name))
        .subresource("status")
        .patch(PatchContext.of(PatchType.JSON_MERGE), Json.object("status", status).toString());
  }
}
