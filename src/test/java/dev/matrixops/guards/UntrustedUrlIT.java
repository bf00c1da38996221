package dev.matrixops.guards;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.accounts.AccountStory;
import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.FaultProxy;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Loopback;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import okhttp3.tls.HeldCertificate;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class UntrustedUrlIT extends AccountStory {
  private static final Predicate<Call> VERSION = Call.to("GET", "/server_version");

  @Test
  void followsNoRedirect() {
    FaultProxy elsewhere = proxy(synapse());
    String location = elsewhere.url() + "/_synapse/admin/v1/server_version";

    for (int status : List.of(301, 302, 307, 308)) {
      Resource server =
          answering("s" + status, Call.any(), Fault.answer(status, "", "Location", location));
      assertThat(server.awaitReason("NotSynapseAdminApi").message())
          .contains("redirects")
          .doesNotContain(location);
    }
    Homeserver server = homeserver();
    server.proxy().always(Call::isWrite, Fault.answer(307, "", "Location", location));
    assertThat(user("bot", "").awaitReason("Unreachable").message()).contains("redirects");

    assertThat(elsewhere.calls()).isEmpty();
  }

  @Test
  @Tag(CORE)
  void tellsAWrongTokenFromANonAdminAndFromALockedAdmin() {
    Homeserver server = homeserver();

    assertUnauthorized(server, "syt_wrong", "does not accept the token");
    assertUnauthorized(
        server,
        synapse().register(localpart("plain"), "password").token(),
        "is not a server admin");
    byHand("default-operator", "locked: true");
    assertUnauthorized(server, server.admin().token(), "is locked");
  }

  @Test
  void aSecretThatHoldsMoreThanATokenIsReportedAndNotQuoted() {
    Homeserver server = homeserver();

    server.secret().put("token", "tökén: " + server.admin().token() + "\nsecond line");

    assertThat(server.resource().awaitReason("Unauthorized").message()).contains("token");
    assertThat(server.resource().json() + operator().log()).doesNotContain(server.admin().token());
  }

  @Test
  void tellsAReverseProxyFromAWorkerAndFromAnOldVersion() {
    Resource proxy = answering("proxy", Call.any(), Fault.html(404));
    Resource page = answering("page", Call.any(), Fault.html(200));
    Resource worker =
        answering(
            "worker",
            Call.to("GET", "/_synapse/admin"),
            Fault.matrixError(404, "M_UNRECOGNIZED", "Unrecognized request"));
    Resource old =
        answering("old", VERSION, Fault.answer(200, "{\"server_version\": \"1.121.1\"}"));

    assertThat(proxy.awaitReason("NotSynapseAdminApi").message())
        .contains("reverse proxy", "own port");
    assertThat(page.awaitReason("NotSynapseAdminApi").json().toString())
        .doesNotContain("Not Synapse");
    assertThat(worker.awaitReason("NotSynapseAdminApi").message())
        .contains("worker", "main process");
    assertThat(old.awaitReason("Unsupported").message()).contains("1.121.1", "1.122");
  }

  @Test
  void sendsNothingPastABadCertificate() {
    HeldCertificate misnamed =
        new HeldCertificate.Builder().addSubjectAlternativeName("other.invalid").build();
    HeldCertificate authority = new HeldCertificate.Builder().certificateAuthority(0).build();
    HeldCertificate expired =
        new HeldCertificate.Builder()
            .addSubjectAlternativeName(Loopback.HOST)
            .signedBy(authority)
            .validityInterval(1_000, 2_000)
            .build();
    secret("ca").put("ca.crt", misnamed.certificatePem() + authority.certificatePem());

    assertCertificateRefused("unknown", Loopback.certificate(), "", "spec.caSecretRef");
    String trusting = "caSecretRef: {name: ca, key: ca.crt}";
    assertCertificateRefused("misnamed", misnamed, trusting, "another host name");
    assertCertificateRefused("expired", expired, trusting, "expired");
  }

  @Test
  void stopsReadingAnOversizedReply() {
    String padded = "{\"server_version\": \"1.150.0\"" + " ".repeat(16 << 20) + "}";
    Homeserver server = draftHomeserver("default");
    server.proxy().once(VERSION, Fault.answer(200, padded));

    server.apply("");

    assertThat(server.resource().awaitEvent("NotSynapseAdminApi").message()).contains("large");
  }

  @Test
  void copiesOnlyAnErrorsCodeAndShortenedTextIntoStatus() {
    Homeserver server = homeserver();
    String text = "Refused \u001b[31m" + server.admin().token() + "\n" + "x".repeat(5000);
    JsonNode error = Json.object("errcode", "M_FORBIDDEN", "error", text, "detail", "internal");
    server
        .proxy()
        .always(Call::isWrite, Fault.answer(403, error.toString(), "X-Detail", "internal"));

    Resource bot = user("bot", "").awaitReason("Rejected");

    assertThat(bot.message())
        .contains("M_FORBIDDEN: Refused")
        .doesNotContain("internal", "\u001b", "\n", server.admin().token())
        .hasSizeLessThan(400);
  }

  @Test
  void onlySynapsesOwnNotFoundMeansThatAnAccountIsAbsent() {
    Map<String, Fault> lookalikes =
        Map.of(
            "html", Fault.html(404),
            "empty", Fault.answer(404, ""),
            "unrecognized", Fault.matrixError(404, "M_UNRECOGNIZED", "Unrecognized request"),
            "unknown", Fault.matrixError(404, "M_UNKNOWN", "No row found"),
            "success", Fault.answer(200, "{\"errcode\": \"M_NOT_FOUND\"}"));
    Homeserver server = homeserver();
    List<Resource> leaving = new ArrayList<>();
    lookalikes
        .keySet()
        .forEach(name -> leaving.add(user(name + "-old", "deletionPolicy: Lock").awaitSynced()));
    server.proxy().forget();
    lookalikes.forEach(
        (name, fault) -> server.proxy().always(Call.to("GET", localpart(name)), fault));

    leaving.forEach(Resource::delete);
    List<Resource> arriving =
        lookalikes.keySet().stream().map(name -> user(name + "-new", "")).toList();

    Stream.concat(leaving.stream(), arriving.stream())
        .forEach(
            user ->
                user.awaitStatus(
                    status -> status.at("/conditions/0/status").asText().equals("False")));
    assertThat(server.proxy().writes()).isEmpty();

    server.proxy().heal();
    arriving.forEach(Resource::awaitSynced);
    leaving.forEach(Resource::awaitGone);
    assertThat(leaving)
        .allSatisfy(user -> assertThat(flags(user.name())).containsExactly("locked"));
  }

  private Resource answering(String name, Predicate<Call> calls, Fault fault) {
    Homeserver server = draftHomeserver(name);
    server.proxy().always(calls, fault);
    return server.apply("").resource();
  }

  private static void assertUnauthorized(Homeserver server, String token, String words) {
    server.secret().put("token", token);
    server.resource().awaitStatus(status -> status.toString().contains(words));
    assertThat(server.resource().reason()).isEqualTo("Unauthorized");
  }

  private void assertCertificateRefused(
      String name, HeldCertificate certificate, String spec, String words) {
    Homeserver server =
        draftHomeserver(namespace(), name, synapse(), proxy(synapse(), certificate)).apply(spec);
    assertThat(server.resource().awaitReason("Unreachable").message()).contains(words);
    assertThat(server.proxy().calls()).isEmpty();
  }
}
