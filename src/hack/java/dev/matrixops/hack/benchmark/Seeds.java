package dev.matrixops.hack.benchmark;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.stack.Cluster;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Postgres;
import dev.matrixops.stack.Synapse;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import okio.ByteString;

/** Puts accounts and resources straight into the databases, where the APIs would take hours. */
public record Seeds(Cluster cluster, Postgres postgres, Synapse synapse) {
  static final JsonNode READY =
      Json.of(
          "{type: Ready, status: 'True', reason: Synced, message: Seeded., observedGeneration: 1,"
              + " lastTransitionTime: '2026-01-01T00:00:00Z'}");

  private static final Instant CREATED = Instant.parse("2026-01-01T00:00:00Z");
  private static final int PER_TRANSACTION = 100;

  /** The accounts of {@link Shape#PERSON}, and their MatrixUsers. */
  public void people(int count) {
    accounts(count);
    identities(count);
    readyUsers(count, Shape.PERSON);
  }

  /** Accounts that match {@link Rig#plainSpec}. */
  void accounts(int count) {
    postgres.sql(
        """
        INSERT INTO users (name, creation_ts, admin, is_guest, deactivated, shadow_banned, approved)
          SELECT '@user-' || n || ':%1$s', %3$d, 0, 0, 0, false, true FROM generate_series(1, %2$d) n;
        INSERT INTO profiles (user_id, full_user_id, displayname)
          SELECT 'user-' || n, '@user-' || n || ':%1$s', 'Name of user-' || n
          FROM generate_series(1, %2$d) n;
        ANALYZE;
        """
            .formatted(synapse.serverName(), count, CREATED.getEpochSecond()));
  }

  /** Gives those accounts the address and the link of {@link Shape#PERSON}. */
  void identities(int count) {
    for (int first = 1; first <= count; first += PER_TRANSACTION) {
      postgres.sql(
          batch(first, count)
              .map(
                  name ->
                      """
                      INSERT INTO user_threepids VALUES ('%1$s', 'email', '%2$s', 1, 1);
                      INSERT INTO user_external_ids VALUES ('%3$s', '%4$s', '%1$s');
                      """
                          .formatted(
                              synapse.userId(name),
                              Shape.email(name),
                              Shape.PROVIDER,
                              Shape.subject(name)))
              .collect(Collectors.joining()));
    }
    postgres.sql("ANALYZE;");
  }

  /** MatrixUsers for those accounts, with the status that the operator would have left. */
  void readyUsers(int count, Shape shape) {
    Http etcd = new Http(cluster.etcdUrl());
    for (int first = 1; first <= count; first += PER_TRANSACTION) {
      List<JsonNode> puts = batch(first, count).map(name -> put(name, shape)).toList();
      etcd.post("/v3/kv/txn", Json.object("success", puts)).orFail();
    }
  }

  private static Stream<String> batch(int first, int count) {
    return IntStream.range(first, Math.min(count + 1, first + PER_TRANSACTION)).mapToObj(Rig::name);
  }

  private JsonNode put(String name, Shape shape) {
    ObjectNode user = (ObjectNode) Json.of(Rig.stub("MatrixUser", name));
    user.withObject("/metadata")
        .put("uid", UUID.randomUUID().toString())
        .put("generation", 1)
        .put("creationTimestamp", CREATED.toString());
    user.set("spec", Json.of(shape.spec(name)));
    user.set(
        "status",
        Json.object(
            "userId",
            synapse.userId(name),
            "origin",
            "Created",
            "accountCreatedAt",
            CREATED.toString(),
            "holdsAccount",
            true,
            "observedGeneration",
            1,
            "conditions",
            List.of(
                ((ObjectNode) READY.deepCopy())
                    .put("message", synapse.userId(name) + " matches the spec."))));
    String key = "/registry/matrixops.dev/matrixusers/" + Rig.NAMESPACE + "/" + name;
    return Json.object(
        "requestPut",
        Json.object(
            "key",
            ByteString.encodeUtf8(key).base64(),
            "value",
            ByteString.encodeUtf8(user.toString()).base64()));
  }
}
