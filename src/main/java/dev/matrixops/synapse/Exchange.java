package dev.matrixops.synapse;

import dev.matrixops.account.Field;
import dev.matrixops.http.Call;
import java.time.Duration;
import java.util.List;
import java.util.OptionalInt;

/**
 * A request that was sent, as metrics and the audit log see it.
 *
 * @param endpoint a template, with no user in it
 * @param account whose account a write concerned
 * @param status empty when no reply came
 */
public record Exchange(
    String method,
    String endpoint,
    String account,
    List<Field> fields,
    OptionalInt status,
    Duration took) {
  public boolean isWrite() {
    return Call.isWrite(method, endpoint);
  }

  public String statusText() {
    return status.isPresent() ? Integer.toString(status.getAsInt()) : "none";
  }
}
