package dev.matrixops.preview;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.matrixops.account.Account;
import dev.matrixops.account.UserId;
import dev.matrixops.api.AccountResource;
import dev.matrixops.api.Contract;
import dev.matrixops.api.ManagedResource;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.api.UserRatelimit;
import dev.matrixops.authority.Backend;
import dev.matrixops.authority.SynapseBackend;
import dev.matrixops.bulk.Bulk;
import dev.matrixops.inventory.Inventory;
import dev.matrixops.manifest.Manifest;
import dev.matrixops.manifest.Manifests;
import dev.matrixops.observe.Observer;
import dev.matrixops.observe.rooms.RoomReader;
import dev.matrixops.observe.user.AvatarReader;
import dev.matrixops.observe.user.Avatars;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.matrixroom.Placing;
import dev.matrixops.plan.pass.Access;
import dev.matrixops.plan.pass.ServerIdentity;
import dev.matrixops.synapse.Server;
import dev.matrixops.synapse.Synapse;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.time.Clock;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Works out what the operator would do once a set of manifests is applied. */
public final class Preview {
  private static final KubernetesSerialization COPIER =
      new KubernetesSerialization(new ObjectMapper(), false);

  private final Synapse synapse;
  private final Server server;
  private final Optional<Inventory> cluster;
  private final Observer observer;
  private final Backend backend;
  private final Function<Name, Optional<ConfigMap>> configMaps;
  private final Clock clock;
  private final Bulk bulk;

  public Preview(
      Synapse synapse, Server server, Optional<Inventory> cluster, Clock clock, Bulk bulk) {
    this(new SynapseBackend(synapse), server, cluster, name -> Optional.empty(), clock, bulk);
  }

  /** {@code configMaps} finds those that hold avatars. */
  public Preview(
      Backend backend,
      Server server,
      Optional<Inventory> cluster,
      Function<Name, Optional<ConfigMap>> configMaps,
      Clock clock,
      Bulk bulk) {
    this.backend = backend;
    this.configMaps = configMaps;
    this.synapse = backend.synapse();
    this.server = server;
    this.cluster = cluster;
    this.observer = new Observer(backend, clock);
    this.clock = clock;
    this.bulk = bulk;
  }

  /**
   * Throws {@code InvalidManifestsException} for manifests that contradict each other, or that the
   * cluster would not accept as updates.
   *
   * @param prunes the namespaces in which resources that the files lack would be deleted
   */
  public Report of(Manifests files, Predicate<String> prunes) {
    return of(files, DirectorySources.NONE, prunes);
  }

  /** The same for files that have MatrixDirectories too. */
  public Report of(Manifests files, DirectorySources sources, Predicate<String> prunes) {
    Homeservers homeservers = homeservers(files);
    // No GitOps tool knows the MatrixUsers of a directory, so none prunes them.
    Predicate<ManagedResource> pruned =
        stored ->
            homeservers.isPrunable(stored)
                && prunes.test(Name.of(stored).namespace())
                && Contract.directoryOf(stored).isEmpty();
    Overlay<MatrixUser> users =
        Overlay.of(files.users(), cluster.map(Inventory::users).orElse(List.of()));
    var removals = new Removals();
    var directories =
        new DirectoryPreview(
            sources,
            new PlannedCluster(
                homeservers,
                identity(),
                Map.of(),
                namespace -> Optional.empty(),
                caveat -> {},
                List.of()),
            Stream.concat(
                    users.declared().stream().map(Manifest::resource),
                    users.undeclared().stream().filter(pruned.negate()))
                .toList(),
            removals,
            clock.instant());
    return report(directories.addTo(files), homeservers, pruned, removals, directories.entries);
  }

  private ServerIdentity identity() {
    return new ServerIdentity(
        synapse.url(),
        Optional.of(server.name()),
        Optional.empty(),
        cluster.map(Inventory::operators).orElse(Set.of(server.admin())));
  }

  private Report report(
      Manifests files,
      Homeservers homeservers,
      Predicate<ManagedResource> pruned,
      Removals removals,
      List<Entry> entries) {
    Overlay<MatrixUser> users =
        Overlay.of(files.users(), cluster.map(Inventory::users).orElse(List.of()));
    Overlay<UserRatelimit> ratelimits =
        Overlay.of(files.ratelimits(), cluster.map(Inventory::ratelimits).orElse(List.of()));
    Overlay<MatrixRoom> rooms =
        Overlay.of(files.rooms(), cluster.map(Inventory::rooms).orElse(List.of()));
    if (cluster.isEmpty()) {
      files.rooms().forEach(room -> room.resource().getMetadata().setUid(Placing.ANY_UID));
    }
    Set<String> caveats = Caveats.of(files, cluster, homeservers);
    PlannedCluster planned =
        new PlannedCluster(
            homeservers,
            identity(),
            Stream.<AccountResource>concat(
                    users.undeclared().stream(), ratelimits.undeclared().stream())
                .filter(DirectoryPreview.displacedBy(files).or(pruned).negate())
                .collect(
                    Collectors.groupingBy(stored -> UserId.localpartOf(stored.spec().userId()))),
            namespace -> labels(files, namespace),
            caveats::add,
            Stream.concat(
                    rooms.declared().stream().map(Manifest::resource),
                    rooms.undeclared().stream().filter(pruned.negate()))
                .toList());
    List<Admitted<MatrixUser>> admittedUsers = admit(users, pruned, planned, entries);
    List<Admitted<UserRatelimit>> admittedLimits = admit(ratelimits, pruned, planned, entries);
    Duplicates.requireNone(
        Stream.of(
                users.problems(),
                ratelimits.problems(),
                rooms.problems(),
                Duplicates.sharedRooms(files.rooms(), planned),
                Duplicates.sharedAccounts(admittedUsers),
                Duplicates.sharedAccounts(admittedLimits))
            .flatMap(List::stream)
            .toList());

    List<MatrixUser> declared = users.declared().stream().map(Manifest::resource).toList();
    List<RoomPreview.Room> touched =
        RoomPreview.touched(rooms, pruned, homeservers, declared, replaced(declared, pruned));
    addUsersAndRooms(entries, admittedUsers, declared, touched, planned, removals);
    RatelimitPreview limits = new RatelimitPreview(observer, created(entries));
    entries.addAll(bulk.map("rate limits", admittedLimits, limits::of));

    if (entries.stream().anyMatch(Preview::isHeld)) {
      caveats.add("Which deactivations exceed the limit depends on the order in which they run.");
    }
    entries.sort(
        Comparator.comparing((Entry entry) -> entry.subject().target())
            .thenComparing(entry -> !entry.subject().pruned())
            .thenComparing(entry -> entry.subject().title()));
    return new Report(server.name(), entries, List.copyOf(caveats));
  }

  /** Users may name rooms that are yet to be created, and rooms list users that are. */
  private void addUsersAndRooms(
      List<Entry> entries,
      List<Admitted<MatrixUser>> admittedUsers,
      List<MatrixUser> declared,
      List<RoomPreview.Room> touched,
      PlannedCluster planned,
      Removals removals) {
    var credentials =
        new StatedCredentials(
            cluster.isPresent(),
            cluster.stream()
                .flatMap(stored -> stored.users().stream())
                .collect(Collectors.toMap(Name::of, user -> user)),
            server.admin());
    Function<Subject<?>, List<MatrixUser>> rivals = rivals(admittedUsers);
    entries.replaceAll(stopped -> withRevocations(stopped, credentials, rivals));
    RoomReader reader = RoomReader.once(synapse, server.admin(), clock);
    var inRooms =
        new RoomPreview(
            synapse,
            server.admin(),
            reader,
            configMaps,
            planned.including(declared),
            removals,
            clock.instant());
    inRooms.foresee(touched);
    Map<Name, Account> outcomes = new HashMap<>();
    entries.addAll(
        new UserPreview(
                backend,
                server,
                new AvatarReader(new Avatars(synapse.media(), server.admin()), configMaps),
                inRooms::look,
                reader,
                removals,
                credentials,
                clock,
                bulk)
            .of(admittedUsers, rivals, outcomes));
    entries.addAll(
        inRooms.of(
            touched, outcomes, declared.stream().map(Name::of).collect(Collectors.toSet()), bulk));
  }

  /** The stored MatrixUsers that the files replace or delete. */
  private List<MatrixUser> replaced(List<MatrixUser> declared, Predicate<ManagedResource> pruned) {
    Set<Name> names = declared.stream().map(Name::of).collect(Collectors.toSet());
    return cluster.stream()
        .flatMap(stored -> stored.users().stream())
        .filter(user -> names.contains(Name.of(user)) || pruned.test(user))
        .toList();
  }

  /** Finds the other MatrixUsers of the files that name a resource's account. */
  private static Function<Subject<?>, List<MatrixUser>> rivals(List<Admitted<MatrixUser>> users) {
    Map<UserId, List<MatrixUser>> declared =
        users.stream()
            .map(Admitted::subject)
            .filter(subject -> !subject.pruned())
            .collect(
                Collectors.groupingBy(
                    Subject::id, Collectors.mapping(Subject::resource, Collectors.toList())));
    return subject ->
        declared.getOrDefault(subject.id(), List.of()).stream()
            .filter(other -> !Name.of(other).equals(Name.of(subject.resource())))
            .toList();
  }

  private static Entry withRevocations(
      Entry stopped, StatedCredentials credentials, Function<Subject<?>, List<MatrixUser>> rivals) {
    if (stopped.action() == Action.SKIP
        || !(stopped.subject() instanceof Subject<?> subject
            && subject.resource() instanceof MatrixUser user)) {
      return stopped;
    }
    boolean dismissed =
        stopped.refusal().map(Refusal::reason).filter(Access::dismisses).isPresent();
    return stopped.with(
        StepWords.changes(
            credentials.withdrawal(subject.id(), user, dismissed, rivals.apply(subject))));
  }

  private Homeservers homeservers(Manifests files) {
    return cluster
        .map(
            stored -> Homeservers.in(stored, Overlay.of(files.homeservers(), stored.homeservers())))
        .orElseGet(() -> Homeservers.among(files.homeservers(), synapse.url()));
  }

  private <T extends AccountResource> List<Admitted<T>> admit(
      Overlay<T> overlay,
      Predicate<ManagedResource> pruned,
      PlannedCluster planned,
      List<Entry> entries) {
    Instant now = clock.instant();
    return Stream.concat(
            overlay.undeclared().stream()
                .filter(pruned)
                .map(stored -> new Subject<>(deleted(stored, now), idOf(stored), Optional.empty())),
            overlay.declared().stream()
                .map(
                    manifest ->
                        new Subject<>(
                            manifest.resource(),
                            idOf(manifest.resource()),
                            Optional.of(manifest.place()))))
        .flatMap(subject -> planned.admit(subject, now, entries::add).stream())
        .toList();
  }

  /** A copy as the API server would mark it, had the operator's finalizer held it. */
  private static <T extends AccountResource> T deleted(T stored, Instant now) {
    T copy = COPIER.clone(stored);
    if (!stored.isMarkedForDeletion()) {
      copy.addFinalizer(Contract.CLEANUP_FINALIZER);
      copy.getMetadata().setDeletionTimestamp(now.toString());
      copy.getMetadata().setGeneration(stored.generation() + 1);
    }
    return copy;
  }

  private UserId idOf(AccountResource resource) {
    return UserId.of(resource.spec().userId(), server.name());
  }

  private Optional<Map<String, String>> labels(Manifests files, String namespace) {
    return Optional.ofNullable(files.namespaceLabels().get(namespace))
        .or(() -> cluster.flatMap(stored -> stored.namespaceLabels().apply(namespace)));
  }

  private static Set<UserId> created(List<Entry> entries) {
    return entries.stream()
        .filter(entry -> entry.action() == Action.CREATE)
        .flatMap(entry -> UserId.parse(entry.subject().target()).stream())
        .collect(Collectors.toSet());
  }

  private static boolean isHeld(Entry entry) {
    return entry.refusal().filter(why -> why.reason() == Reason.DEACTIVATION_HELD).isPresent();
  }
}
