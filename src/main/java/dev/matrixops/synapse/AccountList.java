package dev.matrixops.synapse;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.account.Account;
import dev.matrixops.http.Call;
import dev.matrixops.http.Workload;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;

/**
 * Streams the list of accounts, so that memory does not grow with the server. Guests are left out.
 */
public final class AccountList {
  /** Every page makes Synapse count and join over all accounts, so few large pages are cheapest. */
  public static final int PAGE_SIZE = 5000;

  private static final int MAX_PAGES = 2000;

  private final Transport transport;

  AccountList(Transport transport) {
    this.transport = transport;
  }

  /**
   * Passes on every account, locked and deactivated ones included. One that is created meanwhile
   * can make another appear twice. The consumer must not send requests of its own.
   *
   * @return how many rows there were; when this throws, the rows so far prove nothing about the
   *     rest
   */
  public long forEach(Consumer<Account> consumer) {
    return read(false, accounts(consumer), () -> {});
  }

  /** An account, and when one of its devices was last used. */
  public record Row(Account account, Optional<Instant> lastSeen) {}

  /** Like {@link #forEach}, but a page at a time, so that the consumer may take its time. */
  public void forEachPage(Consumer<List<Row>> consumer) {
    List<Row> rows = new ArrayList<>();
    read(
        false,
        json -> {
          JsonNode row = json.readValueAsTree();
          try (JsonParser members = row.traverse()) {
            members.nextToken();
            rows.add(
                new Row(
                    AccountJson.row(members),
                    Optional.of(row.path("last_seen_ts").asLong())
                        .filter(millis -> millis > 0)
                        .map(Instant::ofEpochMilli)));
          }
        },
        () -> {
          consumer.accept(List.copyOf(rows));
          rows.clear();
        });
  }

  /** Like {@link #forEach}, for admins only. */
  public long forEachAdmin(Consumer<Account> consumer) {
    return read(true, accounts(consumer), () -> {});
  }

  /** The account that was created first. Accounts are never removed, so it stays the same. */
  public Optional<Account> oldest() {
    List<Account> rows = new ArrayList<>();
    transport.stream(
        everybody(1).query("order_by", "creation_ts"), reply -> page(reply, accounts(rows::add)));
    return rows.stream().findFirst();
  }

  /** In v2 these flags mean "include". Under MAS, guests=false is mandatory. */
  private static Call everybody(int limit) {
    return Call.get("/_synapse/admin/v2/users")
        .query("guests", false)
        .query("deactivated", true)
        .query("locked", true)
        .query("limit", limit)
        .in(Workload.LIST)
        .large();
  }

  private record Page(long rows, OptionalLong next) {}

  private interface RowReader {
    void read(JsonParser row) throws IOException;
  }

  private static RowReader accounts(Consumer<Account> consumer) {
    return row -> consumer.accept(AccountJson.row(row));
  }

  private long read(boolean adminsOnly, RowReader consumer, Runnable afterPage) {
    long rows = 0;
    long from = 0;
    for (int pages = 0; pages < MAX_PAGES; pages++) {
      Call call = everybody(PAGE_SIZE).query("from", from);
      Page page =
          transport.stream(
              adminsOnly ? call.query("admins", true) : call, reply -> page(reply, consumer));
      afterPage.run();
      rows += page.rows();
      if (page.next().isEmpty()) {
        return rows;
      }
      if (page.next().getAsLong() <= from || page.rows() == 0) {
        break;
      }
      from = page.next().getAsLong();
    }
    throw SynapseException.unexpectedReply();
  }

  private static Page page(JsonParser reply, RowReader consumer) throws IOException {
    long rows = -1;
    OptionalLong next = OptionalLong.empty();
    for (String name = reply.nextFieldName(); name != null; name = reply.nextFieldName()) {
      JsonToken value = reply.nextToken();
      if (name.equals("users") && value == JsonToken.START_ARRAY) {
        for (rows = 0; reply.nextToken() != JsonToken.END_ARRAY; rows++) {
          consumer.read(reply);
        }
      } else if (name.equals("next_token") && value != JsonToken.VALUE_NULL) {
        next = OptionalLong.of(reply.getValueAsLong());
      }
      reply.skipChildren();
    }
    if (rows < 0) {
      throw SynapseException.unexpectedReply();
    }
    return new Page(rows, next);
  }
}
