package dev.matrixops.inventory;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.matrixops.account.Sensitive;
import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixDirectory;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Name;
import dev.matrixops.api.SecretKeyRef;
import dev.matrixops.api.UserRatelimit;
import dev.matrixops.cluster.ClusterException;
import dev.matrixops.credentials.SecretNames;
import dev.matrixops.http.proxy.ProxyException;
import io.fabric8.kubernetes.api.model.APIResourceList;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.KubernetesResourceList;
import io.fabric8.kubernetes.api.model.ListOptionsBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.dsl.Listable;
import java.net.HttpURLConnection;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** Reads one MatrixHomeserver and what belongs to it. Throws {@link ClusterException}. */
public final class ClusterReader {
  private static final long PAGE_SIZE = 500;

  private final KubernetesClient client;
  private final Name name;
  private final MatrixHomeserver homeserver;

  public ClusterReader(KubernetesClient client, Name name) {
    this.client = client;
    this.name = name;
    var handle =
        client
            .resources(MatrixHomeserver.class)
            .inNamespace(name.namespace())
            .withName(name.name());
    this.homeserver =
        asking("MatrixHomeserver " + name, () -> Optional.ofNullable(handle.get()))
            .orElseThrow(
                () ->
                    new ClusterException(
                        "There is no MatrixHomeserver "
                            + name
                            + ". List them with: kubectl get mxhs --all-namespaces"));
  }

  public MatrixHomeserver homeserver() {
    return homeserver;
  }

  /** The token that the operator uses. */
  public Sensitive token() {
    return new Sensitive(
        secret(
            requireNonNullElse(
                homeserver.spec().auth().tokenSecretRef(),
                new SecretKeyRef(SecretNames.operatorAdmin(name).name(), "accessToken")),
            "--token-file"));
  }

  public Optional<Sensitive> masClientSecret() {
    return Optional.ofNullable(homeserver.spec().auth().mas())
        .map(mas -> new Sensitive(secret(mas.clientSecretRef(), "--mas-client-secret-file")));
  }

  public Optional<ConfigMap> configMap(Name wanted) {
    return asking(
        "ConfigMap " + wanted,
        () ->
            Optional.ofNullable(
                client
                    .resources(ConfigMap.class)
                    .inNamespace(wanted.namespace())
                    .withName(wanted.name())
                    .get()));
  }

  public Optional<String> ca() {
    return Optional.ofNullable(homeserver.spec().caSecretRef())
        .map(ref -> secret(ref, "--ca-file"));
  }

  /** Reads all namespaces or, where that is forbidden, these and the homeserver's. */
  public Inventory inventory(Set<String> fallback) {
    SortedSet<String> namespaces = new TreeSet<>(fallback);
    namespaces.add(name.namespace());
    SortedSet<String> partial = new TreeSet<>();
    List<MatrixHomeserver> homeservers =
        new ArrayList<>(list(MatrixHomeserver.class, namespaces, partial));
    homeservers.removeIf(other -> Name.of(other).equals(name));
    homeservers.add(homeserver);
    List<MatrixUser> users = list(MatrixUser.class, namespaces, partial);
    List<UserRatelimit> ratelimits = list(UserRatelimit.class, namespaces, partial);
    // The commands can be newer than the cluster's CRDs.
    List<MatrixRoom> rooms =
        serves(MatrixRoom.class) ? list(MatrixRoom.class, namespaces, partial) : List.of();
    Map<String, Optional<Map<String, String>>> labels = new ConcurrentHashMap<>();
    return new Inventory(
        homeserver,
        homeservers,
        users,
        ratelimits,
        namespace -> labels.computeIfAbsent(namespace, this::labels),
        partial.isEmpty()
            ? Optional.empty()
            : Optional.of(
                "You may not list "
                    + String.join(", ", partial)
                    + " in all namespaces, so resources in some of them go unseen."),
        rooms);
  }

  /** Those in the homeserver's namespace, as no other can be used. */
  public List<MatrixDirectory> directories() {
    return serves(MatrixDirectory.class)
        ? asking(
            "MatrixDirectories",
            () -> pages(client.resources(MatrixDirectory.class).inNamespace(name.namespace())))
        : List.of();
  }

  private boolean serves(Class<? extends HasMetadata> type) {
    APIResourceList served =
        asking(
            "the API's kinds",
            () -> client.getApiResources(Contract.GROUP + "/" + Contract.VERSION));
    return served != null
        && served.getResources().stream()
            .anyMatch(kind -> kind.getKind().equals(HasMetadata.getKind(type)));
  }

  private <T extends HasMetadata> List<T> list(
      Class<T> type, SortedSet<String> namespaces, Set<String> partial) {
    String what = type.getSimpleName() + "s";
    var resources = client.resources(type);
    Optional<List<T>> all = ifAllowed(what, () -> pages(resources.inAnyNamespace()));
    if (all.isPresent()) {
      return all.get();
    }
    partial.add(what);
    return namespaces.stream()
        .flatMap(
            namespace -> ifAllowed(what, () -> pages(resources.inNamespace(namespace))).stream())
        .flatMap(List::stream)
        .toList();
  }

  private static <T extends HasMetadata> List<T> pages(Listable<KubernetesResourceList<T>> source) {
    List<T> items = new ArrayList<>();
    ListOptionsBuilder options = new ListOptionsBuilder().withLimit(PAGE_SIZE);
    do {
      KubernetesResourceList<T> page = source.list(options.build());
      items.addAll(page.getItems());
      options.withContinue(requireNonNullElse(page.getMetadata().getContinue(), ""));
    } while (!options.getContinue().isEmpty());
    return items;
  }

  private Optional<Map<String, String>> labels(String namespace) {
    return ifAllowed(
            "Namespace " + namespace,
            () -> Optional.ofNullable(client.namespaces().withName(namespace).get()))
        .flatMap(found -> found.map(object -> object.getMetadata().getLabels()));
  }

  /** A value of a Secret in the homeserver's namespace. {@code option} is the way to do without. */
  public String secret(SecretKeyRef ref, String option) {
    String what = "Secret " + name.namespace() + "/" + ref.name();
    var handle = client.secrets().inNamespace(name.namespace()).withName(ref.name());
    return ifAllowed(what, () -> Optional.ofNullable(handle.get()))
        .orElseThrow(
            () ->
                new ClusterException(
                    "You may not read " + what + ". Ask for access, or use " + option + "."))
        .map(secret -> secret.getData().get(ref.key()))
        .map(value -> new String(Base64.getDecoder().decode(value), UTF_8))
        .orElseThrow(
            () ->
                new ClusterException(
                    what
                        + " is missing or has no key "
                        + ref.key()
                        + ". See the resource's status, or use "
                        + option
                        + "."));
  }

  private <T> Optional<T> ifAllowed(String what, Supplier<T> request) {
    try {
      return Optional.of(request.get());
    } catch (KubernetesClientException e) {
      if (e.getCode() == HttpURLConnection.HTTP_FORBIDDEN) {
        return Optional.empty();
      }
      throw failure(what, e);
    }
  }

  private <T> T asking(String what, Supplier<T> request) {
    try {
      return request.get();
    } catch (KubernetesClientException e) {
      throw failure(what, e);
    }
  }

  /** The client's own message can quote a reply, which may be a Secret. */
  private ClusterException failure(String what, KubernetesClientException error) {
    String why =
        error.getStatus() == null
            ? "No usable answer came from " + client.getMasterUrl()
            : "The cluster answered " + error.getCode() + " " + error.getStatus().getReason();
    String remedy =
        ProxyException.explain(error).orElse("Check your kubeconfig, context and permissions.");
    return new ClusterException("Cannot read " + what + ". " + why + ". " + remedy);
  }
}
