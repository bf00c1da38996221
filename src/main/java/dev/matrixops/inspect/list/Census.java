package dev.matrixops.inspect.list;

import dev.matrixops.account.Account;
import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.AccountResource;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Name;
import dev.matrixops.authority.AccountListing;
import dev.matrixops.authority.Backend;
import dev.matrixops.inventory.Inventory;
import dev.matrixops.plan.user.AccountState;
import dev.matrixops.synapse.AccountList;
import dev.matrixops.synapse.Server;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.stream.Stream;

/** Goes through all accounts of a server, with one page of them in memory. */
public record Census(Backend backend, Server server, Optional<Inventory> cluster) {
  /**
   * Each part that is given must match.
   *
   * @param idleSince leaves out whoever was seen or created later, and the deactivated
   */
  public record Filter(
      boolean admins, boolean unmanaged, boolean locked, Optional<Instant> idleSince) {}

  /** {@code progress} hears how many accounts have been read. */
  public void run(Filter filter, Consumer<List<AccountRow>> pages, LongConsumer progress) {
    Map<UserId, List<AccountResource>> declared =
        cluster.map(known -> known.byAccount(server.name())).orElse(Map.of());
    Set<UserId> operators = cluster.map(Inventory::operators).orElse(Set.of());
    AccountListing listing = backend.listing(Set.of(), () -> false);
    // An account that is created meanwhile makes a row of one page come again on the next.
    Set<UserId> previous = new HashSet<>();
    AtomicLong read = new AtomicLong();
    backend
        .synapse()
        .list()
        .forEachPage(
            page -> {
              List<AccountRow> rows = new ArrayList<>();
              for (AccountList.Row listed : page) {
                Account account = listed.account();
                AccountRow row =
                    row(listed, listing, declared.getOrDefault(account.id(), List.of()));
                boolean unmanaged = row.resource().isEmpty() && !operators.contains(account.id());
                if (!previous.contains(account.id())
                    && (unmanaged || !filter.unmanaged())
                    && matches(filter, row, account)) {
                  rows.add(row);
                }
              }
              previous.clear();
              page.forEach(listed -> previous.add(listed.account().id()));
              pages.accept(rows);
              progress.accept(read.addAndGet(page.size()));
            });
  }

  private AccountRow row(
      AccountList.Row listed, AccountListing listing, List<AccountResource> resources) {
    Account account = listed.account();
    Optional<MatrixUser> manager =
        resources.stream()
            .flatMap(
                resource ->
                    resource instanceof MatrixUser user && user.status().holds()
                        ? Stream.of(user)
                        : Stream.empty())
            .findFirst();
    return new AccountRow(
        account.id(),
        manager
            .map(user -> AccountState.of(account, user))
            .orElseGet(() -> AccountState.of(account, false)),
        AccountState.admin(account, server.authority()).map(flag -> listing.isAdmin(account)),
        account.text(Field.USER_TYPE),
        listed.lastSeen().map(time -> time.truncatedTo(ChronoUnit.SECONDS)),
        manager.map(user -> Name.of(user).toString()).orElse(""));
  }

  private static boolean matches(Filter filter, AccountRow row, Account account) {
    boolean idle =
        filter
            .idleSince()
            .map(
                since ->
                    row.state() != AccountState.DEACTIVATED
                        && row.lastSeen().orElse(account.createdAt()).isBefore(since))
            .orElse(true);
    return idle
        && (!filter.admins() || row.admin().orElse(false))
        && (!filter.locked() || account.is(Field.LOCKED));
  }
}
