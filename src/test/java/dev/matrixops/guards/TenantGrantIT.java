package dev.matrixops.guards;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class TenantGrantIT extends TenantStory {
  @Test
  void aNamespaceManagesOnlyTheLocalpartsThatItIsGiven() {
    Homeserver server = homeserver(NO_CHECKS);
    Resource bot = teamUser("team.bot", "").awaitReason("Forbidden");
    assertThat(bot.message()).contains("spec.tenants");

    server
        .resource()
        .patchSpec(
            """
            tenants:
              - {namespaces: ["${ns}-team", "${ns}-other"], localparts: ["{namespace}.*", "${ns}-ci?"]}
              - {namespaces: [unrelated], localparts: ["*"]}
            """);

    bot.awaitSynced();
    teamUser("ci1", "userId: '@${ns}-ci1:example.org'").awaitSynced();
    for (String name : List.of("ci12", "team-bot", "other.bot")) {
      teamUser(name, "").awaitReason("Forbidden");
    }
    newNamespace("stranger").user("ci2", onTheHomeserver("")).awaitReason("Forbidden");
    assertThat(server.proxy().writes())
        .extracting(Call::path)
        .containsExactly(
            "/_synapse/admin/v2/users/" + id("team.bot"), "/_synapse/admin/v2/users/" + id("ci1"));
  }

  @Test
  void aSelectorFollowsTheLabelsOfTheNamespace() {
    homeserver(
        NO_CHECKS
            + """

            tenants:
              - localparts: ["${ns}-team*"]
                namespaceSelector:
                  matchLabels: {chat: "${ns}"}
                  matchExpressions: [{key: stage, operator: NotIn, values: [sandbox]}]
            """);
    Resource bot = teamUser("team-bot", "").awaitReason("Forbidden");

    team.resource().label("chat", namespace().name());
    bot.awaitSynced();

    team.resource().label("stage", "sandbox");
    bot.awaitReason("Forbidden").patchSpec("locked: true").awaitReason("Forbidden");
    assertThat(flags("team-bot")).isEmpty();
  }

  @Test
  void eachPermissionOpensItsOwnFieldAndNoOther() {
    Homeserver server = homeserver(grant(""));
    Resource bot = teamUser("team-bot", "").awaitSynced();
    byHand("team-limited", "");
    Map<String, Resource> needing =
        Map.of(
            "Admin", bot.patchSpec("admin: true"),
            "Threepids",
                teamUser(
                    "team-mail", "threepids: [{medium: email, address: '${ns}-team@example.org'}]"),
            "ExternalIds",
                teamUser(
                    "team-sso", "externalIds: [{authProvider: oidc, externalId: '${ns}-team'}]"),
            "Ratelimit", teamLimit("team-limited", LIMIT));
    needing.forEach(
        (permission, resource) ->
            assertThat(resource.awaitReason("Forbidden").message()).contains(permission));
    assertThat(server.proxy().writes()).hasSize(1);

    for (String allowed : needing.keySet()) {
      server.resource().patchSpec(grant(allowed));
      needing.forEach(
          (permission, resource) ->
              resource.awaitReason(permission.equals(allowed) ? "Synced" : "Forbidden"));
    }

    assertThat(flags("team-bot")).containsExactly("admin");
    assertThat(addresses("team-mail")).containsExactly(email("team"));
    assertThat(externalIds("team-sso")).containsExactly(localpart("team"));
    assertThat(synapse().ratelimit(id("team-limited"))).isNotEmpty();
  }

  @Test
  void anAdminIsOutOfReachOnceTheGrantGoesThoughNeitherAccountNorResourceChanges() {
    Homeserver server = homeserver(grant("Admin"));
    Resource lead = teamUser("team-lead", "").awaitSynced();
    byHand("team-lead", "admin: true");
    server.resource().patchSpec("drift: {sweepInterval: 1s}");
    server.awaitSweeps(2);
    assertThat(lead.reason()).isEqualTo("Synced");

    server.resource().patchSpec(grant(""));

    lead.awaitReason("Forbidden");
  }

  @Test
  void withoutAdminAnAccountIsOutOfReachFromTheMomentItBecomesOne() {
    Homeserver server = homeserver(grant("Ratelimit"));
    Resource lead = teamUser("team-lead", "{admin: false, deletionPolicy: Erase}").awaitSynced();
    Resource limit = teamLimit("team-lead", LIMIT).awaitSynced();
    server.proxy().forget();

    byHand("team-lead", "admin: true");

    lead.awaitReason("Forbidden").patchSpec("{adopt: true, locked: true}").awaitReason("Forbidden");
    limit.awaitReason("Forbidden").delete().awaitGone();
    lead.delete().awaitGone();
    assertThat(server.proxy().writes()).isEmpty();
  }

  @Test
  void aDeletionPolicyIsCheckedAgainstAFreshReadOfTheAccount() {
    homeserver(NO_CHECKS + "\n" + grant("Ratelimit"));
    Resource lead = teamUser("team-lead", "deletionPolicy: Erase").awaitSynced();
    Resource limit = teamLimit("team-lead", LIMIT).awaitSynced();
    byHand("team-lead", "admin: true");

    lead.delete().awaitGone();
    limit.delete().awaitGone();

    assertThat(flags("team-lead")).containsExactly("admin");
    assertThat(synapse().ratelimit(id("team-lead"))).isNotEmpty();
  }
}
