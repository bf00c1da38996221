package dev.matrixops.controller.resources;

import static java.util.Objects.requireNonNullElse;

import dev.matrixops.account.UserId;
import dev.matrixops.api.AccountResource;
import dev.matrixops.api.MatrixDirectory;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixHomeserverSpec;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.api.MatrixRoomSpec;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.api.UserRatelimit;
import dev.matrixops.cluster.Namespaces;
import dev.matrixops.cluster.ResourceCache;
import dev.matrixops.cluster.SecretWatch;
import dev.matrixops.credentials.SecretNames;
import dev.matrixops.plan.user.Departures;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The watched resources, and the questions that are asked of them. */
public final class Resources {
  private static final String LOCALPART = "localpart";
  private static final String SECRET = "secret";
  private static final String GROUP = "group";
  private static final String DEPARTING = "departing";
  private static final String AWAITS_IDENTITY = "awaits-identity";

  public final ResourceCache<MatrixHomeserver> homeservers = new ResourceCache<>(Map.of());
  public final ResourceCache<UserRatelimit> ratelimits =
      new ResourceCache<>(Map.of(LOCALPART, limit -> List.of(localpart(limit))));
  public final ResourceCache<MatrixUser> users =
      new ResourceCache<>(
          Map.of(
              LOCALPART,
              user -> List.of(localpart(user)),
              SECRET,
              Resources::secretsOf,
              DEPARTING,
              user ->
                  Departures.isPending(user) ? List.of(user.homeserver().toString()) : List.of(),
              GROUP,
              user -> requireNonNullElse(user.spec().groups(), List.of()),
              AWAITS_IDENTITY,
              user ->
                  user.status().reports(Reason.IDENTITY_IN_USE)
                      ? List.of(AWAITS_IDENTITY)
                      : List.of()));

  public final ResourceCache<MatrixRoom> rooms =
      new ResourceCache<>(
          Map.of(
              GROUP,
              room -> members(room).flatMap(entry -> Stream.ofNullable(entry.group())).toList(),
              LOCALPART,
              Resources::localpartsIn));

  public final ResourceCache<MatrixDirectory> directories = new ResourceCache<>(Map.of());

  public final Namespaces namespaces;
  public final SecretWatch secrets;

  /** {@code watched} is empty for all namespaces. */
  public Resources(KubernetesClient client, Set<String> watched) {
    namespaces = new Namespaces(client, watched);
    secrets = new SecretWatch(client, watched);
  }

  public static String localpart(AccountResource resource) {
    return UserId.localpartOf(resource.spec().userId());
  }

  public Stream<AccountResource> accounts() {
    return Stream.concat(users.all(), ratelimits.all());
  }

  public Stream<AccountResource> on(Name homeserver) {
    return accounts().filter(resource -> resource.homeserver().equals(homeserver));
  }

  /** The resources of both kinds that name this localpart, on any homeserver. */
  public Stream<AccountResource> naming(String localpart) {
    return Stream.concat(users.find(LOCALPART, localpart), ratelimits.find(LOCALPART, localpart));
  }

  public Stream<MatrixUser> inGroup(String group) {
    return users.find(GROUP, group);
  }

  /** The MatrixRooms that name the account, or one of its groups. One may come more than once. */
  public Stream<MatrixRoom> roomsOf(MatrixUser user) {
    return Stream.concat(
        rooms.find(LOCALPART, localpart(user)),
        requireNonNullElse(user.spec().groups(), List.<String>of()).stream()
            .flatMap(group -> rooms.find(GROUP, group)));
  }

  /** Those whose deletion is yet to offboard an account on this homeserver. */
  public Stream<MatrixUser> departing(Name homeserver) {
    return users.find(DEPARTING, homeserver.toString());
  }

  public Stream<MatrixUser> awaitingIdentity() {
    return users.find(AWAITS_IDENTITY, AWAITS_IDENTITY);
  }

  public Stream<MatrixUser> usersOf(Name secret) {
    return users.find(SECRET, secret.toString());
  }

  public Stream<MatrixHomeserver> homeserversOf(Name secret) {
    return homeservers.all().filter(homeserver -> uses(homeserver, secret));
  }

  private static Stream<MatrixRoomSpec.Member> members(MatrixRoom room) {
    return Stream.ofNullable(room.spec().members()).flatMap(List::stream);
  }

  private static List<String> localpartsIn(MatrixRoom room) {
    return Stream.concat(
            members(room).flatMap(entry -> Stream.ofNullable(entry.user())),
            Stream.ofNullable(room.spec().owners()).flatMap(List::stream))
        .map(UserId::localpartOf)
        .toList();
  }

  private static boolean uses(MatrixHomeserver homeserver, Name secret) {
    MatrixHomeserverSpec spec = homeserver.spec();
    return SecretNames.operatorAdmin(Name.of(homeserver)).equals(secret)
        || Stream.of(
                spec.auth().tokenSecretRef(),
                spec.auth().registrationSecretRef(),
                Optional.ofNullable(spec.auth().mas())
                    .map(MatrixHomeserverSpec.Mas::clientSecretRef)
                    .orElse(null),
                spec.caSecretRef())
            .anyMatch(
                ref ->
                    ref != null
                        && secret.equals(new Name(Name.of(homeserver).namespace(), ref.name())));
  }

  private static List<String> secretsOf(MatrixUser user) {
    List<String> names = new ArrayList<>();
    Optional.ofNullable(user.spec().password())
        .flatMap(MatrixUserSpec.Password::secret)
        .ifPresent(names::add);
    Optional.ofNullable(user.spec().accessToken())
        .ifPresent(
            token ->
                names.addAll(
                    List.of(token.secretName(), SecretNames.ledger(Name.of(user)).name())));
    Optional.ofNullable(user.spec().crossSigning()).ifPresent(keys -> names.add(keys.secretName()));
    return names.stream()
        .map(name -> new Name(Name.of(user).namespace(), name).toString())
        .toList();
  }
}
