package dev.matrixops.synapse;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.account.Device;
import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.http.Call;
import dev.matrixops.http.Workload;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** An account's devices. */
public final class Devices {
  private final Transport transport;

  Devices(Transport transport) {
    this.transport = transport;
  }

  public List<Device> of(UserId id) {
    return transport.stream(
        Call.get("/_synapse/admin/v2/users/{user}/devices", id).large(), Devices::read);
  }

  public void rename(UserId id, String deviceId, String name) {
    transport.send(
        Call.write("PUT", "/_synapse/admin/v2/users/{user}/devices/{device}", id, deviceId)
            .changing(id, Field.ACCESS_TOKEN)
            .with(body -> body.put("display_name", name)));
  }

  /** Also ends their tokens and deletes their keys. Unknown devices are ignored. */
  public void delete(UserId id, List<String> deviceIds) {
    transport.send(
        Call.write("POST", "/_synapse/admin/v2/users/{user}/delete_devices", id)
            .in(Workload.DEVICES)
            .lengthy()
            .changing(id, Field.DEVICES)
            .with(body -> deviceIds.forEach(body.putArray("devices")::add)));
  }

  /** The list is not paged, and a bot that logs in at every start can have a very long one. */
  private static List<Device> read(JsonParser reply) throws IOException {
    for (String name = reply.nextFieldName(); name != null; name = reply.nextFieldName()) {
      if (reply.nextToken() == JsonToken.START_ARRAY && name.equals("devices")) {
        List<Device> devices = new ArrayList<>();
        while (reply.nextToken() != JsonToken.END_ARRAY) {
          devices.add(device(reply.readValueAsTree()));
        }
        return devices;
      }
      reply.skipChildren();
    }
    throw SynapseException.unexpectedReply();
  }

  private static Device device(JsonNode json) {
    if (!json.path("device_id").isTextual()) {
      throw SynapseException.unexpectedReply();
    }
    long lastSeen = json.path("last_seen_ts").asLong();
    return new Device(
        AccountJson.text(json, "device_id"),
        AccountJson.text(json, "display_name"),
        lastSeen > 0 ? Optional.of(Instant.ofEpochMilli(lastSeen)) : Optional.empty(),
        json.path("dehydrated").asBoolean());
  }
}
