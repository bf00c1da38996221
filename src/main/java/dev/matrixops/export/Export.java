package dev.matrixops.export;

import dev.matrixops.account.Account;
import dev.matrixops.account.Attribute;
import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.AccountResource;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Name;
import dev.matrixops.api.UserRatelimit;
import dev.matrixops.authority.AccountListing;
import dev.matrixops.authority.Backend;
import dev.matrixops.authority.SynapseBackend;
import dev.matrixops.bulk.Bulk;
import dev.matrixops.inventory.Inventory;
import dev.matrixops.manifest.Schemas;
import dev.matrixops.observe.rooms.RoomReader;
import dev.matrixops.plan.Grant;
import dev.matrixops.plan.HomeserverRules;
import dev.matrixops.plan.rooms.RoomPolicy;
import dev.matrixops.synapse.Ratelimits;
import dev.matrixops.synapse.Server;
import dev.matrixops.synapse.Synapse;
import java.time.Clock;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Consumer;

/** Reads the accounts of a server one by one, and passes on their manifests. */
public final class Export {
  private final Synapse synapse;
  private final Backend backend;
  private final Server server;
  private final Template template;
  private final AccountManifests manifests;
  private final Set<UserId> operators = new HashSet<>();
  private final Optional<HomeserverRules> rules;
  private final Map<UserId, List<AccountResource>> managed;
  private Optional<RoomEntries> rooms = Optional.empty();

  public Export(Synapse synapse, Server server, Optional<Inventory> cluster, Template template) {
    this(new SynapseBackend(synapse), server, cluster, template);
  }

  public Export(Backend backend, Server server, Optional<Inventory> cluster, Template template) {
    this.backend = backend;
    this.synapse = backend.synapse();
    this.server = server;
    this.template = template;
    this.manifests = new AccountManifests(template, server.authority(), new Schemas());
    this.rules = cluster.map(inventory -> HomeserverRules.of(inventory.homeserver()));
    this.managed = cluster.map(inventory -> inventory.byAccount(server.name())).orElse(Map.of());
    operators.add(server.admin());
    cluster.ifPresent(inventory -> operators.addAll(inventory.operators()));
  }

  /** Adds each account's rooms: the managed ones, or all if the MatrixHomeserver is not known. */
  public void includeRooms(Clock clock) {
    rooms =
        Optional.of(
            new RoomEntries(
                synapse,
                RoomReader.once(synapse, server.admin(), clock),
                rules.map(known -> RoomPolicy.of(known, Grant.TRUSTED))));
  }

  /** In the order of the localparts, which are all that is kept of every account. */
  public void run(Filter filter, Bulk bulk, Consumer<Exported> results) {
    // The list's own order depends on the database's collation, and it can repeat a row.
    SortedSet<String> localparts = new TreeSet<>();
    AccountListing listing = backend.listing(Set.of(), () -> false);
    synapse
        .list()
        .forEach(
            row -> {
              var admin = new Attribute.Flag(Field.ADMIN, listing.isAdmin(row));
              if (filter.matches(row.with(List.of(admin))) && !isOffLimits(row.id())) {
                localparts.add(row.id().localpart());
              }
            });
    bulk.forEach(
        "accounts",
        localparts,
        localpart ->
            backend
                .reader()
                .find(new UserId(localpart, server.name()))
                // The list does not reveal the users of application services.
                .filter(account -> !account.foreign())
                .map(this::export),
        exported -> exported.ifPresent(results));
  }

  private boolean isOffLimits(UserId id) {
    return operators.contains(id) || rules.filter(own -> own.protects(id.localpart())).isPresent();
  }

  private Exported export(Account account) {
    UserId id = account.id();
    Optional<AccountResource> rival = inTheWay(id, MatrixUser.class);
    if (rival.isPresent()) {
      return Exported.leftOut(id, "MatrixUser " + Name.of(rival.get()) + " manages it.");
    }
    return manifests.of(
        account,
        inTheWay(id, UserRatelimit.class).isPresent()
            ? Optional.empty()
            : synapse.ratelimits().find(id).flatMap(Ratelimits.State::override),
        rooms.map(entries -> entries.of(id)).orElse(List.of()));
  }

  /**
   * The resource that manages the account, or that an export could not replace. Writing over one
   * that enforces would drop its credentials and its deletion policy.
   */
  private Optional<AccountResource> inTheWay(UserId id, Class<?> kind) {
    Name ours = new Name(template.namespace().orElse(""), ResourceNames.of(id));
    return managed.getOrDefault(id, List.of()).stream()
        .filter(kind::isInstance)
        .filter(
            resource ->
                resource.status().holds()
                    || (Name.of(resource).equals(ours)
                        && !resource.spec().userId().equals(id.toString())))
        .findFirst();
  }
}
