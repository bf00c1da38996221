package dev.matrixops.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Rule;
import dev.matrixops.fixture.Session;
import dev.matrixops.fixture.SynapseAdmin;
import dev.matrixops.stack.Loopback;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import okhttp3.tls.HeldCertificate;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class HomeserverIT extends AccountStory {
  @Test
  @Tag(CORE)
  void wakesItsUsersWhenItAndThenItsSecretAppear() {
    Resource bot = user("bot", "").awaitReason("HomeserverNotFound");
    assertThat(bot.condition("Reconciling").path("status").asText()).isEqualTo("True");

    Homeserver server =
        draftHomeserver("default").apply(NO_CHECKS + "\nauth: {tokenSecretRef: {name: late}}");
    assertThat(server.resource().awaitReason("SecretNotFound").message()).contains("late");
    bot.awaitReason("HomeserverNotReady");

    secret("late").putWatched("token", " " + server.admin().token() + " \r\n");

    bot.awaitSynced();
    JsonNode status = server.awaitConnected().resource().status();
    assertThat(status.path("serverName").asText()).isEqualTo("example.org");
    assertThat(status.path("version").asText()).isEqualTo(synapse().server().version());
    assertThat(status.path("adminUserId").asText()).isEqualTo(server.admin().userId());
    assertThat(status.path("authentication").asText()).isEqualTo("Synapse");
  }

  @Test
  void switchesToANewTokenAtOnceWhenItsSecretIsLabelled() {
    Homeserver server = homeserver(NO_CHECKS);
    Session successor = synapse().registerAdmin(localpart("successor"));

    server.secret().put("token", successor.token());
    server
        .resource()
        .awaitStatus(status -> status.path("adminUserId").asText().equals(id("successor")));
    user("bot", "").awaitSynced();

    assertThat(server.proxy().writes()).extracting(Call::token).containsExactly(successor.token());
  }

  @Test
  void recoversFromARevokedTokenThroughASecretWithoutTheLabel() {
    Homeserver server = homeserver();
    server.secret().resource().label("matrixops.dev/watch", null);

    server.admin().logout();
    server.resource().awaitReason("Unauthorized");
    Resource bot = user("bot", "").awaitReason("HomeserverNotReady");
    server.secret().put("token", synapse().registerAdmin(localpart("successor")).token());

    bot.awaitSynced();
    assertThat(synapse().exists(id("bot"))).isTrue();
  }

  @Test
  void trustsTheCertificateThatItsCaSecretHolds() {
    HeldCertificate certificate = Loopback.certificate();
    Homeserver server =
        draftHomeserver(namespace(), "default", synapse(), proxy(synapse(), certificate));
    secret("ca").putWatched("ca.crt", "not a certificate");

    server.apply("caSecretRef: {name: ca, key: ca.crt}");
    assertThat(server.resource().awaitReason("InvalidSpec").message()).contains("PEM");

    secret("ca").put("ca.crt", Loopback.certificate().certificatePem());
    server.resource().awaitReason("Unreachable");
    assertThat(server.proxy().calls()).isEmpty();

    secret("ca").put("ca.crt", certificate.certificatePem());
    user("bot", "").awaitSynced();
    assertThat(synapse().exists(id("bot"))).isTrue();
  }

  @Test
  void worksUnderAPathPrefixWithOrWithoutATrailingSlash() {
    Homeserver server = draftHomeserver("default");
    String url = server.proxy().under("/matrix").url();

    server.apply(Map.of("url", url)).awaitConnected();
    Resource bot = user("bot", "displayName: Before").awaitSynced();
    server.apply(Map.of("url", url + "/")).awaitConnected();
    bot.patchSpec("displayName: After").awaitSynced();

    assertThat(displayName("bot")).isEqualTo("After");
    assertThat(server.proxy().calls()).allMatch(call -> call.path().startsWith("/matrix/_"));
  }

  @Test
  void sendsNoMoreRequestsAtOnceThanItsLimit() {
    Homeserver server = homeserver("maxConcurrentRequests: 2");
    Rule slow = server.proxy().always(Call.to("PUT", localpart("bot")), Fault.delay());

    List<Resource> bots = IntStream.range(0, 8).mapToObj(i -> user("bot" + i, "")).toList();
    slow.awaitHits(2).remove();

    bots.forEach(Resource::awaitSynced);
    assertThat(server.proxy().mostInFlight()).isEqualTo(2);
  }

  @Test
  void lendsItsDefaultsToResourcesThatStateNone() {
    Homeserver server = homeserver("defaults: {mode: Observe, adopt: true}");
    List.of("silent", "enforced", "careful").forEach(name -> byHand(name, "displayname: Old"));

    Resource silent = user("silent", "displayName: New").awaitReason("Drifted");
    Resource limit =
        ratelimit("silent", "{messagesPerSecond: 1, burstCount: 2}").awaitReason("Drifted");
    user("enforced", "{displayName: New, mode: Enforce}").awaitSynced();
    user("careful", "{displayName: New, mode: Enforce, adopt: false}")
        .awaitReason("AdoptionRequired");
    assertThat(Stream.of("silent", "enforced", "careful").map(this::displayName))
        .containsExactly("Old", "New", "Old");

    server.resource().patchSpec("defaults: {mode: Enforce}");

    silent.awaitSynced();
    limit.awaitSynced();
    assertThat(displayName("silent")).isEqualTo("New");
  }

  @Test
  void keepsTheSameLocalpartApartOnTwoHomeservers() {
    SynapseAdmin first = synapse();
    SynapseAdmin second = useSharedSynapse(secondSynapse());
    draftHomeserver("default", first).apply("");
    draftHomeserver("second", second).apply("");

    user("here", "{userId: '${ns}-bot', displayName: Here}").awaitSynced();
    Resource there =
        user("there", "{userId: '${ns}-bot', displayName: There, homeserverRef: {name: second}}");

    assertThat(there.awaitSynced().status().path("userId").asText()).endsWith(":second.example");
    assertThat(displayName("bot")).isEqualTo("There");
    assertThat(first.account(first.server().userId(localpart("bot"))).path("displayname").asText())
        .isEqualTo("Here");
  }
}
