package dev.matrixops.hack.soak;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.faults.IssuedToken;
import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.FaultProxy;
import dev.matrixops.fixture.SynapseAdmin;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.MasAdmin;
import dev.matrixops.stack.MasSetup;
import dev.matrixops.stack.Reply;
import dev.matrixops.stack.Synapse;
import dev.matrixops.stack.SynapseSetup;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Synapse, perhaps under MAS, and the proxies through which the operator reaches them. */
final class Servers implements AutoCloseable {
  final SynapseAdmin synapse;
  final FaultProxy proxy;
  final Optional<FaultProxy> masProxy;

  Servers(boolean underMas) {
    SynapseSetup setup = SynapseSetup.standard();
    synapse = new SynapseAdmin(Synapse.start(underMas ? setup.withMas() : setup));
    proxy = FaultProxy.to(synapse.server().url());
    masProxy = underMas ? Optional.of(FaultProxy.to(mas().server().url())) : Optional.empty();
  }

  boolean underMas() {
    return masProxy.isPresent();
  }

  MasAdmin mas() {
    return synapse.server().mas();
  }

  List<FaultProxy> proxies() {
    return Stream.concat(Stream.of(proxy), masProxy.stream()).toList();
  }

  String id(String name) {
    return synapse.server().userId(name);
  }

  /** Stores the operator's credential, and returns the {@code spec.auth} that names it. */
  JsonNode admitOperator(Manifests manifests) {
    JsonNode reference = Json.object("name", "admin", "key", "secret");
    if (!underMas()) {
      manifests.putSecret("admin", "secret", synapse.registerAdmin("operator").token());
      return Json.object("tokenSecretRef", reference);
    }
    String client = MasSetup.OPERATOR_CLIENT;
    manifests.putSecret("admin", "secret", mas().server().setup().clientSecret(client));
    String url = masProxy.orElseThrow().url();
    return Json.object(
        "mas", Json.object("url", url, "clientId", client, "clientSecretRef", reference));
  }

  /** The account in Synapse's form, with the values of MAS where that has the say. */
  Optional<JsonNode> account(String name) {
    Reply reply = synapse.get("/v2/users/" + Http.segment(id(name)));
    if (reply.errcode().equals("M_NOT_FOUND")) {
      return Optional.empty();
    }
    if (!underMas() || !mas().exists(name)) {
      return Optional.of(reply.orFail());
    }
    JsonNode user = mas().user(name);
    String filter = "?filter[user]=" + user.path("id").asText();
    JsonNode inMas =
        Json.object(
            "admin", user.path("admin"),
            "locked", user.hasNonNull("locked_at"),
            "threepids", renamed("/user-emails" + filter, "email", "address"),
            "external_ids", renamed("/upstream-oauth-links" + filter, "subject", "external_id"));
    return Optional.of(Json.merge(reply.orFail(), inMas));
  }

  /** Under MAS, Synapse would repeat an earlier verdict for two minutes. */
  boolean accepts(String token) {
    return underMas() ? mas().accepts(token) : IssuedToken.isAlive(synapse, token);
  }

  /** All that the operator has sent to change something. Asking for a client's token does not. */
  List<Call> writes() {
    return proxies().stream()
        .flatMap(one -> one.writes().stream())
        .filter(call -> !call.path().startsWith("/oauth2/"))
        .toList();
  }

  @Override
  public void close() {
    synapse.server().close();
    proxies().forEach(FaultProxy::close);
  }

  private List<ObjectNode> renamed(String list, String from, String to) {
    return mas().list(list).stream().map(row -> Json.object(to, row.path(from))).toList();
  }
}
