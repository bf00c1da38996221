package dev.matrixops.preview;

import static java.util.Objects.requireNonNullElse;

import dev.matrixops.account.UserId;
import dev.matrixops.api.AccountResource;
import dev.matrixops.api.ManagedResource;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixHomeserverSpec;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.pass.Access;
import dev.matrixops.plan.pass.ClusterView;
import dev.matrixops.plan.pass.Gate;
import dev.matrixops.plan.pass.PassAction;
import dev.matrixops.plan.pass.PassPlanner;
import dev.matrixops.plan.pass.ServerIdentity;
import dev.matrixops.plan.pass.Trigger;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The cluster as it would be once the files are applied, with every homeserver connected.
 *
 * @param here the server at hand
 * @param bystanders by localpart, the resources that the files neither declare nor prune. Two
 *     rivals among the files are an error, so these are the only ones.
 */
record PlannedCluster(
    Homeservers known,
    ServerIdentity here,
    Map<String, List<AccountResource>> bystanders,
    Function<String, Optional<Map<String, String>>> namespaceLabels,
    Consumer<String> caveats,
    List<MatrixRoom> allRooms)
    implements ClusterView {
  private static final ServerIdentity ELSEWHERE =
      new ServerIdentity("", Optional.empty(), Optional.empty(), Set.of());

  /** Gives the resource's action to the planners, or an entry that says why it has none. */
  <T extends AccountResource> Optional<Admitted<T>> admit(
      Subject<T> subject, Instant now, Consumer<Entry> stopped) {
    T resource = subject.resource();
    if (known.isElsewhere(resource.homeserver())) {
      stopped.accept(
          Entry.noted(
              subject,
              Action.SKIP,
              "MatrixHomeserver " + resource.homeserver() + " is another server."));
      return Optional.empty();
    }
    PassAction action =
        PassPlanner.plan(resource, new Gate(this).examine(resource), Trigger.afterChange(now));
    Optional<Access.Granted> access = Optional.empty();
    Optional<Refusal> refusal = Optional.empty();
    if (action instanceof PassAction.Converge converge) {
      access = Optional.of(converge.access());
    } else if (action instanceof PassAction.StandDown standDown) {
      refusal = Optional.of(standDown.denial().refusal());
    } else if (action instanceof PassAction.CleanUp cleanUp) {
      access = cleanUp.holder();
      refusal = cleanUp.obstacle();
    }
    if (access.isEmpty()) {
      stopped.accept(
          refusal.map(why -> entry(subject, why)).orElseGet(() -> Entry.released(subject)));
    }
    return access.map(granted -> new Admitted<>(subject, granted));
  }

  @Override
  public Optional<MatrixHomeserver> homeserverOf(ManagedResource resource) {
    return known.of(resource);
  }

  @Override
  public Stream<MatrixHomeserver> homeservers() {
    return known.all();
  }

  @Override
  public Health health(MatrixHomeserver homeserver) {
    return Health.CONNECTED;
  }

  @Override
  public ServerIdentity identity(MatrixHomeserver homeserver) {
    return known.isElsewhere(Name.of(homeserver)) ? ELSEWHERE : here;
  }

  @Override
  public Optional<Map<String, String>> labels(
      ManagedResource resource, MatrixHomeserver homeserver) {
    String namespace = resource.getMetadata().getNamespace();
    if (!known.isKnown(resource)) {
      return Optional.empty();
    }
    boolean bySelector =
        requireNonNullElse(homeserver.spec().tenants(), List.<MatrixHomeserverSpec.Tenant>of())
            .stream()
            .anyMatch(tenant -> tenant.namespaceSelector() != null);
    if (!bySelector || namespace.equals(Name.of(homeserver).namespace())) {
      return Optional.of(Map.of());
    }
    Optional<Map<String, String>> labels = namespaceLabels.apply(namespace);
    if (labels.isEmpty()) {
      caveats.accept(
          "The labels of namespace "
              + namespace
              + " are not known, so the tenant rules are not applied to it.");
    }
    return labels;
  }

  @Override
  public Stream<AccountResource> naming(String localpart) {
    return bystanders.getOrDefault(localpart, List.of()).stream();
  }

  @Override
  public Stream<MatrixRoom> rooms() {
    return allRooms.stream();
  }

  @Override
  public Stream<MatrixUser> inGroup(String group) {
    return bystanders.values().stream()
        .flatMap(List::stream)
        .flatMap(resource -> resource instanceof MatrixUser user ? Stream.of(user) : Stream.empty())
        .filter(user -> user.spec().groups() != null && user.spec().groups().contains(group));
  }

  /** As a room sees it, for which the MatrixUsers of the files count like any other. */
  PlannedCluster including(List<MatrixUser> declared) {
    Map<String, List<AccountResource>> all =
        Stream.concat(bystanders.values().stream().flatMap(List::stream), declared.stream())
            .collect(
                Collectors.groupingBy(resource -> UserId.localpartOf(resource.spec().userId())));
    return new PlannedCluster(known, here, all, namespaceLabels, caveats, allRooms);
  }

  static Entry entry(Heading subject, Refusal why) {
    return why.reason() == Reason.PAUSED
        ? Entry.noted(
            subject, Action.SKIP, "Nothing is written while it or its homeserver is paused.")
        : Entry.refused(subject, why);
  }
}
