package dev.matrixops.preview;

import static java.util.Objects.requireNonNullElse;

import dev.matrixops.account.UserId;
import dev.matrixops.api.AccountResource;
import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixHomeserverSpec.Tenant;
import dev.matrixops.api.Mode;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.plan.Admission;
import dev.matrixops.plan.Grant;
import dev.matrixops.plan.HomeserverRules;
import dev.matrixops.plan.Ownership;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.RefusedException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/** Makes the checks that the operator makes before it looks at an account. */
final class Gate {
  /** A resource that may go on to the planner. */
  record Admitted<T extends AccountResource>(
      Subject<T> subject, MatrixHomeserver homeserver, Grant grant) {
    HomeserverRules rules() {
      return HomeserverRules.of(homeserver);
    }

    Mode mode() {
      return rules().mode(subject.resource().spec());
    }

    boolean paused() {
      return Contract.isPaused(subject.resource()) || Contract.isPaused(homeserver);
    }
  }

  private final Homeservers homeservers;
  private final String serverName;
  private final Set<UserId> operators;
  private final Function<String, Optional<Map<String, String>>> namespaceLabels;
  private final Consumer<String> caveats;

  Gate(
      Homeservers homeservers,
      String serverName,
      Set<UserId> operators,
      Function<String, Optional<Map<String, String>>> namespaceLabels,
      Consumer<String> caveats) {
    this.homeservers = homeservers;
    this.serverName = serverName;
    this.operators = operators;
    this.namespaceLabels = namespaceLabels;
    this.caveats = caveats;
  }

  /**
   * Returns the subjects that pass, and gives an entry for each of the others to {@code stopped}.
   *
   * @param bystanders the other resources of this kind that stay in the cluster
   */
  <T extends AccountResource> List<Admitted<T>> sort(
      List<Subject<T>> subjects, List<Subject<T>> bystanders, Consumer<Entry> stopped) {
    // Two rivals among the files are an error already, so only bystanders are left.
    Map<UserId, List<T>> rivals = new HashMap<>();
    bystanders.stream()
        .flatMap(bystander -> admit(bystander, ignored -> {}).stream())
        .filter(rival -> rival.mode() == Mode.ENFORCE)
        .map(Admitted::subject)
        .forEach(
            rival ->
                rivals.computeIfAbsent(rival.id(), id -> new ArrayList<>()).add(rival.resource()));
    List<Admitted<T>> passed = new ArrayList<>();
    for (Subject<T> subject : subjects) {
      admit(subject, stopped)
          .ifPresent(
              admitted ->
                  obstacle(admitted, rivals.getOrDefault(subject.id(), List.of()))
                      .ifPresentOrElse(stopped, () -> passed.add(admitted)));
    }
    return passed;
  }

  private <T extends AccountResource> Optional<Admitted<T>> admit(
      Subject<T> subject, Consumer<Entry> stopped) {
    T resource = subject.resource();
    if (homeservers.isElsewhere(resource)) {
      stopped.accept(
          Entry.noted(
              subject,
              Action.SKIP,
              "MatrixHomeserver " + resource.homeserver() + " is another server."));
      return Optional.empty();
    }
    try {
      MatrixHomeserver homeserver =
          homeservers.of(resource).orElseThrow(() -> notFound(resource.homeserver()).raise());
      Grant grant = permit(resource, HomeserverRules.of(homeserver));
      Admission.identify(resource.spec(), serverName, operators, grant);
      return Optional.of(new Admitted<>(subject, homeserver, grant));
    } catch (RefusedException e) {
      stopped.accept(
          subject.pruned() ? Entry.released(subject) : Entry.refused(subject, e.refusal()));
      return Optional.empty();
    }
  }

  private Grant permit(AccountResource resource, HomeserverRules rules) {
    String namespace = resource.getMetadata().getNamespace();
    // Rules that are taken to lie in the resource's own namespace trust it.
    HomeserverRules trusting =
        new HomeserverRules(new Name(namespace, rules.name().name()), rules.spec());
    if (!homeservers.isKnown(resource)) {
      return Admission.permit(resource, trusting, Map.of());
    }
    boolean bySelector =
        requireNonNullElse(rules.spec().tenants(), List.<Tenant>of()).stream()
            .anyMatch(tenant -> tenant.namespaceSelector() != null);
    Optional<Map<String, String>> labels =
        bySelector && !namespace.equals(rules.name().namespace())
            ? namespaceLabels.apply(namespace)
            : Optional.of(Map.of());
    if (labels.isEmpty()) {
      caveats.accept(
          "The labels of namespace "
              + namespace
              + " are not known, so the tenant rules are not applied to it.");
    }
    return Admission.permit(resource, labels.isEmpty() ? trusting : rules, labels.orElse(Map.of()));
  }

  private static <T extends AccountResource> Optional<Entry> obstacle(
      Admitted<T> admitted, List<T> rivals) {
    Subject<T> subject = admitted.subject();
    if (subject.pruned() && !subject.resource().status().holds()) {
      return Optional.of(Entry.released(subject));
    }
    if (admitted.paused()) {
      return Optional.of(
          Entry.noted(
              subject, Action.SKIP, "Nothing is written while it or its homeserver is paused."));
    }
    return admitted.mode() == Mode.ENFORCE && !subject.pruned()
        ? Ownership.conflict(subject.resource(), subject.id(), admitted.grant(), rivals)
            .map(refusal -> Entry.refused(subject, refusal))
        : Optional.empty();
  }

  private static Refusal notFound(Name homeserver) {
    return new Refusal(
        Reason.HOMESERVER_NOT_FOUND,
        "There is no MatrixHomeserver "
            + homeserver
            + ". Create it, or correct the namespace or spec.homeserverRef.");
  }
}
