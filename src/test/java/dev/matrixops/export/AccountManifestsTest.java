package dev.matrixops.export;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.account.Account;
import dev.matrixops.account.Attribute;
import dev.matrixops.account.Authority;
import dev.matrixops.account.Field;
import dev.matrixops.account.Identity;
import dev.matrixops.account.PlainText;
import dev.matrixops.account.Ratelimit;
import dev.matrixops.account.UserId;
import dev.matrixops.api.Mode;
import dev.matrixops.api.Name;
import dev.matrixops.manifest.ManifestReader;
import dev.matrixops.manifest.Manifests;
import dev.matrixops.manifest.Schemas;
import dev.matrixops.plan.DesiredAccount;
import java.io.ByteArrayInputStream;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class AccountManifestsTest {
  private static final UserId ID = new UserId("bot", "example.org");
  private static final Schemas SCHEMAS = new Schemas();
  private static final Template TEMPLATE =
      new Template(Optional.of("team-a"), Optional.of(new Name("matrix", "default")), Mode.OBSERVE);

  @Test
  void statesWhatIsSetAndLeavesTheRestUnmanaged() {
    Account account =
        account(
            name(" Deploy bot "),
            new Attribute.Text(Field.AVATAR_URL, ""),
            new Attribute.Flag(Field.ADMIN, false),
            new Attribute.Flag(Field.LOCKED, false),
            new Attribute.Flag(Field.DEACTIVATED, false),
            new Attribute.Flag(Field.SUSPENDED, true),
            new Attribute.Identities(Field.EXTERNAL_IDS, Set.of()),
            address("msisdn", "+44 7700 900123"));

    assertThat(under(Authority.SYNAPSE).of(account, Optional.of(new Ratelimit(0, 0))).yaml())
        .isEqualTo(
            """
            ---
            apiVersion: matrixops.dev/v1alpha1
            kind: MatrixUser
            metadata:
              name: bot
              namespace: team-a
            spec:
              userId: "@bot:example.org"
              homeserverRef:
                name: default
                namespace: matrix
              mode: Observe
              displayName: Deploy bot
              admin: false
              threepids:
                - medium: msisdn
                  address: "447700900123"
              suspended: true
            ---
            apiVersion: matrixops.dev/v1alpha1
            kind: UserRatelimit
            metadata:
              name: bot
              namespace: team-a
            spec:
              userId: "@bot:example.org"
              homeserverRef:
                name: default
                namespace: matrix
              mode: Observe
              messagesPerSecond: 0
              burstCount: 0
              deletionPolicy: Retain
            """);
  }

  @Test
  void anyDisplayNameIsReadBackAsItIs() {
    Random random = new Random(7);
    List<String> parts =
        List.of(
            "y",
            "no",
            "null",
            "~",
            "1",
            "e3",
            " ",
            ": ",
            " #",
            "\n",
            "\r",
            "\t",
            "---",
            "'",
            "\"",
            "\\",
            "<<",
            "\u001b",
            "\u007f",
            "\u0085",
            "\u00a0",
            "\u2028",
            "\u202e",
            "\ufeff",
            "\uffff",
            "\ud83e\udd16",
            "\udbff\udfff");
    for (int round = 0; round < 1000; round++) {
      String name =
          random
              .ints(1 + random.nextInt(4), 0, parts.size())
              .mapToObj(parts::get)
              .collect(Collectors.joining());

      assertThat(desired(export(account(name(name)))).attributes().get(Field.DISPLAY_NAME))
          .isEqualTo(PlainText.strip(name).isEmpty() ? null : name(PlainText.strip(name)));
    }
  }

  static Stream<Attribute> inexpressible() {
    return Stream.of(
        name("a".repeat(257)),
        name("a\0b"),
        name("a\ud800b"),
        new Attribute.Text(Field.AVATAR_URL, "https://example.org/a.png"),
        address("msisdn", "07700 900123"),
        address("email", "nobody\n@"),
        address("fax", "447700900123"),
        new Attribute.Identities(Field.EXTERNAL_IDS, Set.of(new Identity.ExternalId("oidc", " "))));
  }

  @ParameterizedTest
  @MethodSource("inexpressible")
  void leavesOutAValueThatNoManifestCanHoldAndSaysSo(Attribute attribute) {
    Exported exported = export(account(attribute, new Attribute.Flag(Field.ADMIN, true)));

    assertThat(desired(exported).fields()).containsExactly(Field.ADMIN);
    assertThat(exported.omissions())
        .singleElement()
        .asString()
        .startsWith(attribute.field() + " is left out");
    assertThat(exported.yaml()).contains("# " + attribute.field() + " is left out");
  }

  @Test
  void leavesOutARateLimitThatTheCrdRefuses() {
    for (Ratelimit limit : List.of(new Ratelimit(5, 0), new Ratelimit(1, Long.MAX_VALUE))) {
      Exported exported = under(Authority.SYNAPSE).of(account(), Optional.of(limit));

      assertThat(read(exported).ratelimits()).isEmpty();
      assertThat(exported.omissions()).singleElement().asString().contains("spec.burstCount");
    }
  }

  @Test
  void leavesOutAnAccountWhoseIdTheCrdRefuses() {
    Exported exported =
        export(Account.of(new UserId("a b", "example.org"), Instant.EPOCH, List.of()));

    assertThat(exported.yaml()).isEmpty();
    assertThat(exported.omissions()).singleElement().asString().contains("spec.userId");
  }

  @Test
  void keepsNoPersonalDataOfADeactivatedAccount() {
    Account leaver =
        account(
            name("Contractor"),
            address("email", "a@example.org"),
            new Attribute.Flag(Field.DEACTIVATED, true));

    assertThat(desired(export(leaver)).fields()).containsExactly(Field.DEACTIVATED);
  }

  @Test
  void underMasStatesOnlyWhatSynapseStillOwns() {
    Account active =
        account(
            name("Bot"), new Attribute.Flag(Field.ADMIN, true), address("email", "a@example.org"));
    Account leaver = account(new Attribute.Flag(Field.DEACTIVATED, true));

    assertThat(desired(under(Authority.MAS).of(active, Optional.empty())).fields())
        .containsExactly(Field.DISPLAY_NAME);
    assertThat(under(Authority.MAS).of(leaver, Optional.empty()).yaml()).isEmpty();
  }

  @Test
  void underMasLeavesOutWhatWouldEndASessionOrRemoveAPhoneNumber() {
    Identity phone = new Identity.Address("msisdn", "447700900123");
    Identity email = new Identity.Address("email", "a@example.org");
    Account shown =
        account(
            new Attribute.Flag(Field.ADMIN, false),
            new Attribute.Identities(Field.THREEPIDS, Set.of(phone, email)));
    Account account =
        new Account(
            ID,
            shown.attributes(),
            shown.createdAt(),
            false,
            false,
            Map.of(Field.ADMIN, new Attribute.Flag(Field.ADMIN, true)));

    Exported exported = under(Authority.MAS_CLIENT).of(account, Optional.empty());

    assertThat(desired(exported).fields()).doesNotContain(Field.ADMIN, Field.THREEPIDS);
    assertThat(exported.yaml()).contains("admin is left out", "threepids is left out");
  }

  private static DesiredAccount desired(Exported exported) {
    DesiredAccount desired = DesiredAccount.of(ID, read(exported).users().get(0).resource().spec());
    assertThat(desired.problem()).isEmpty();
    return desired;
  }

  private static Manifests read(Exported exported) {
    return new ManifestReader(SCHEMAS, "default")
        .read("export", new ByteArrayInputStream(exported.yaml().getBytes(UTF_8)))
        .finish();
  }

  private static Exported export(Account account) {
    return under(Authority.SYNAPSE).of(account, Optional.empty());
  }

  private static AccountManifests under(Authority authority) {
    return new AccountManifests(TEMPLATE, authority, SCHEMAS);
  }

  private static Account account(Attribute... attributes) {
    return Account.of(ID, Instant.EPOCH, List.of(attributes));
  }

  private static Attribute name(String text) {
    return new Attribute.Text(Field.DISPLAY_NAME, text);
  }

  private static Attribute address(String medium, String address) {
    return new Attribute.Identities(Field.THREEPIDS, Set.of(new Identity.Address(medium, address)));
  }
}
