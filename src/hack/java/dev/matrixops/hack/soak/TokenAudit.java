package dev.matrixops.hack.soak;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.faults.IssuedToken;
import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.FaultProxy;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.MasAdmin;
import dev.matrixops.stack.Reply;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.informers.ResourceEventHandler;
import io.fabric8.kubernetes.client.informers.SharedIndexInformer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/** Accounts for every token that the proxy saw issued. */
final class TokenAudit implements AutoCloseable {
  /** How close to a kill or an outage a token may have been sent, and yet never stored. */
  private static final Duration IN_HAND = Duration.ofSeconds(3);

  private final Servers servers;
  private final Set<String> everStored = ConcurrentHashMap.newKeySet();
  private final Map<String, String> names = new HashMap<>();
  private final SharedIndexInformer<Secret> ledgers;

  TokenAudit(KubernetesClient client, Servers servers) {
    this.servers = servers;
    ledgers = client.secrets().inNamespace(Manifests.NAMESPACE).inform(new Recorder());
  }

  /**
   * Every token must be in a ledger or dead, but for a minted one that the operator never had or
   * died with: Synapse's API can neither find nor revoke it.
   */
  List<String> mismatches(Collection<JsonNode> secrets, List<Instant> cuts, Tally tally) {
    Set<String> listed =
        secrets.stream().flatMap(IssuedToken::inLedger).collect(Collectors.toSet());
    List<String> mismatches = new ArrayList<>();
    for (IssuedToken token : issued()) {
      if (listed.contains(token.value())) {
        tally.count("tokens: in a ledger");
      } else if (!servers.accepts(token.value())) {
        tally.count("tokens: dead");
      } else if (token.minted() && !token.wasDelivered()) {
        tally.count("tokens: minted, reply lost, held by nobody");
      } else if (token.minted() && !everStored.contains(token.value()) && wasCutOff(token, cuts)) {
        tally.count("tokens: minted as the operator or its connection died, held by nobody");
      } else {
        mismatches.add(
            token + ", issued at " + token.call().time() + ", is alive and in no ledger");
      }
    }
    return mismatches;
  }

  @Override
  public void close() {
    ledgers.close();
  }

  /** A session in MAS can be found again, so none of its tokens counts as minted. */
  private List<IssuedToken> issued() {
    List<IssuedToken> all = new ArrayList<>(IssuedToken.seenBy(servers.proxy));
    for (Call call : servers.masProxy.map(FaultProxy::writes).orElse(List.of())) {
      JsonNode session =
          call.fromSynapse().map(Reply::json).orElse(Json.object()).at("/data/attributes");
      String actor = session.path("actor_user_id").asText();
      if (session.hasNonNull("access_token") && nameOf(actor).startsWith("user-")) {
        String value = session.path("access_token").asText();
        all.add(new IssuedToken(servers.id(nameOf(actor)), value, false, call));
      }
    }
    return all;
  }

  private String nameOf(String idInMas) {
    return names.computeIfAbsent(
        idInMas,
        id -> MasAdmin.object(servers.mas().get("/users/" + id)).path("username").asText());
  }

  private static boolean wasCutOff(IssuedToken token, List<Instant> cuts) {
    Instant asked = token.call().time();
    return cuts.stream().anyMatch(cut -> Duration.between(asked, cut).abs().compareTo(IN_HAND) < 0);
  }

  private final class Recorder implements ResourceEventHandler<Secret> {
    @Override
    public void onAdd(Secret secret) {
      IssuedToken.inLedger(Json.of(secret)).forEach(everStored::add);
    }

    @Override
    public void onUpdate(Secret before, Secret after) {
      onAdd(after);
    }

    @Override
    public void onDelete(Secret secret, boolean finalStateUnknown) {}
  }
}
