package dev.matrixops.mas;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.accounts.AccountStory;
import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.FaultProxy;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Session;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.MasAdmin;
import dev.matrixops.stack.SynapseSetup;
import dev.matrixops.stack.Wait;
import java.util.List;
import java.util.function.Predicate;

/** A story on the Synapse and the MAS that all such stories share, unless it chooses its own. */
public abstract class MasStory extends AccountStory {
  protected static final SynapseSetup UNDER_MAS = SynapseSetup.standard().withMas();
  protected static final String STRONG = "quince-ladder-velvet-91";
  protected static final String TOKEN = "accessToken: {secretName: token}\n";
  protected static final String GENERATED = "password: {generate: {secretName: password}}\n";
  protected static final String SUPPLIED =
      "password: {secretRef: {name: password, key: password}}\n";

  /** A request that changes something in MAS. Asking for the client's token does not. */
  protected static final Predicate<Call> MAS_WRITE =
      call -> call.isWrite() && call.path().startsWith(MasAdmin.API);

  private FaultProxy masProxy;

  @Override
  protected final SynapseSetup defaultSynapse() {
    return UNDER_MAS;
  }

  protected final MasAdmin mas() {
    return synapse().server().mas();
  }

  /** Stands between the operator and MAS. */
  protected final FaultProxy masProxy() {
    if (masProxy == null) {
      masProxy = closeAfterwards(FaultProxy.to(mas().server().url()));
    }
    return masProxy;
  }

  /** The MatrixHomeserver "default" with {@code auth.mas}, not yet connected. */
  protected final Homeserver declareHomeserver(Object spec) {
    operator();
    return draftHomeserver("default").applyUnder(mas().server(), masProxy().url(), spec);
  }

  protected final Homeserver connect() {
    return connect("");
  }

  protected final Homeserver connect(Object spec) {
    return declareHomeserver(spec).awaitConnected();
  }

  /** An account that somebody made in MAS, with the password {@link #STRONG}. */
  protected final Session person(String name) {
    return synapse().register(localpart(name), STRONG);
  }

  /** An account that Synapse has and MAS has not, as one that a migration skipped. */
  protected final void inSynapseAlone(String name, String fields) {
    new Http(synapse().server().url(), mas().server().setup().secret())
        .post("/_synapse/mas/provision_user", Json.object("localpart", localpart(name)))
        .orFail();
    byHand(name, fields);
  }

  protected final JsonNode inMas(String name) {
    return mas().user(localpart(name));
  }

  /** Posts to one of the user's actions in MAS, as another admin would. */
  protected final void inMas(String name, String action, String body) {
    mas().act(localpart(name), action, body).orFail();
  }

  protected final List<String> emailsInMas(String name) {
    return values(mas().emails(localpart(name)), "email");
  }

  protected final List<String> subjectsInMas(String name) {
    return values(mas().links(localpart(name)), "subject");
  }

  /** The active sessions of one kind: personal, compat, oauth2 or user. */
  protected final List<JsonNode> sessions(String kind, String name) {
    return mas().sessions(kind, localpart(name));
  }

  protected final boolean logsIn(String name, String password) {
    return synapse().acceptsPassword(id(name), password);
  }

  /** The token that a workload would find in that Secret. */
  protected final Session mounted(String secret) {
    return synapse().session(secret(secret).await("accessToken"));
  }

  /** Neither MAS's verdict nor Synapse's {@code whoami} alone shows that a token is of any use. */
  protected final void assertSends(Session session) {
    assertThat(mas().accepts(session.token())).as("MAS accepts the token").isTrue();
    session.send(session.createRoom(), "Hello").orFail();
  }

  protected final void awaitRevoked(Session session) {
    Wait.until(
        "MAS to refuse the token",
        () -> !mas().accepts(session.token()),
        () -> operator().tail(namespace().name()));
  }

  /** Has MAS make the account's devices in Synapse agree with its sessions, and waits for that. */
  protected final void awaitDeviceSync(String name) {
    String session =
        MasAdmin.object(mas().issue(localpart(name), MasAdmin.DEVICE_SCOPE + "PASSING"))
            .path("id")
            .asText();
    mas().post("/personal-sessions/" + session + "/revoke", "").orFail();
    Wait.until("MAS to sync devices", () -> !synapse().deviceIds(id(name)).contains("PASSING"));
  }

  /** Shows that further sweeps write to neither server. */
  protected final void assertBothAtRest(Homeserver server) {
    masProxy().forget();
    assertAtRest(server);
    assertThat(masProxy().calls(MAS_WRITE)).isEmpty();
  }

  protected static String localpartOf(String userId) {
    return userId.substring(1, userId.indexOf(':'));
  }

  protected static List<String> values(List<JsonNode> objects, String field) {
    return objects.stream().map(object -> object.path(field).asText()).toList();
  }
}
