package dev.matrixops.cli;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.account.Account;
import dev.matrixops.account.Identity;
import dev.matrixops.account.PlainText;
import dev.matrixops.account.UserId;
import dev.matrixops.api.AccountResource;
import dev.matrixops.authority.AccountReader;
import dev.matrixops.inspect.Dossier;
import dev.matrixops.inspect.Inspector;
import dev.matrixops.inspect.Section;
import dev.matrixops.inspect.room.RoomInspector;
import dev.matrixops.inventory.Inventory;
import java.time.Clock;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Shows one account in full, or who is in a room. */
@Command(
    name = "inspect",
    description = "Show one account in full, or who is in a room and why. Writes nothing.",
    exitCodeListHeading = "%nExit codes:%n",
    exitCodeList = {"0:found", "1:no such account or room", "2:error"},
    footer = {
      "",
      "Examples:",
      "  # Everything, with the resource that manages the account",
      "  ${COMMAND-FULL-NAME} deploy-bot --homeserver matrix/default",
      "  # Who is in a room, and what says so",
      "  ${COMMAND-FULL-NAME} '#board:example.org' --homeserver matrix/default",
      "  # Where the owner of an address is logged in",
      "  ${COMMAND-FULL-NAME} --email support@example.org \\",
      "    --url https://synapse.internal --only devices,sessions -o json"
    })
final class InspectCommand implements Callable<Integer> {
  enum Format {
    TEXT,
    JSON;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  @Parameters(
      arity = "0..1",
      paramLabel = "USER",
      description = "A localpart or a full user ID; or a room's alias or ID, in quotes.")
  private @Nullable String user;

  @Option(names = "--email", paramLabel = "ADDRESS", description = "Find it by email address.")
  private @Nullable String email;

  @Option(names = "--msisdn", paramLabel = "NUMBER", description = "Find it by phone number.")
  private @Nullable String msisdn;

  @Option(
      names = "--external-id",
      paramLabel = "PROVIDER=ID",
      description = "Find it by its single sign-on link.")
  private @Nullable String externalId;

  @Option(
      names = "--only",
      split = ",",
      paramLabel = "SECTION",
      description = "Some of ${COMPLETION-CANDIDATES}.")
  private List<Section> only = new ArrayList<>();

  @Option(
      names = "--account-data-content",
      description = "Show account data itself, not only its types. It can hold encrypted keys.")
  private boolean withContent;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FORMAT",
      description = "One of ${COMPLETION-CANDIDATES}. Default: ${DEFAULT-VALUE}.")
  private Format format = Format.TEXT;

  @Mixin private ConnectionOptions target = new ConnectionOptions();

  @Spec private CommandSpec spec = CommandSpec.create();

  @Override
  public Integer call() {
    List<String> given =
        Stream.of(user, email, msisdn, externalId).filter(Objects::nonNull).toList();
    if (given.size() != 1) {
      throw new CommandException("Give exactly one of USER, --email, --msisdn and --external-id.");
    }
    String wanted = PlainText.strip(given.get(0));
    if (user != null && wanted.matches("[#!].*")) {
      return inspectRoom(wanted);
    }
    Set<Section> sections = sections();
    Terminal terminal = Terminal.of(spec.commandLine());
    Servers connection = target.open();
    Optional<Account> account = find(wanted, connection);
    if (account.isEmpty()) {
      terminal.say("No account on " + connection.server().name() + " matches " + wanted + ".");
      return 1;
    }
    Dossier dossier =
        new Inspector(connection.synapse(), id -> resources(id, connection, terminal), withContent)
            .inspect(account.get(), sections);
    switch (format) {
      case TEXT -> terminal.print(dossier.asText(terminal.colour()));
      case JSON -> terminal.print(dossier.asJson());
    }
    return dossier.hasErrors() ? Main.FAILURE : 0;
  }

  private int inspectRoom(String name) {
    if (!only.isEmpty() || withContent) {
      throw new CommandException(
          "--only and --account-data-content are for an account, not a room.");
    }
    Terminal terminal = Terminal.of(spec.commandLine());
    Servers connection = target.open();
    Optional<Inventory> cluster = connection.inventory(Set.of());
    cluster.flatMap(Inventory::blindSpot).ifPresent(note -> terminal.say("warning: " + note));
    String whole =
        name.startsWith("#") && !name.contains(":")
            ? name + ":" + connection.server().name()
            : name;
    Optional<JsonNode> room =
        new RoomInspector(
                connection.synapse(),
                connection.server(),
                cluster,
                terminal.bulk(connection.concurrency()),
                Clock.systemUTC())
            .inspect(whole);
    if (room.isEmpty()) {
      terminal.say(
          "Nobody on " + connection.server().name() + " is in a room called " + whole + ".");
      return 1;
    }
    switch (format) {
      case TEXT -> terminal.print(Dossier.layOut(room.get(), terminal.colour()));
      case JSON -> terminal.print(room.get());
    }
    if (cluster.isEmpty()) {
      terminal.say("Add --homeserver to see why each is there.");
    }
    return 0;
  }

  private Set<Section> sections() {
    Set<Section> sections = only.isEmpty() ? EnumSet.allOf(Section.class) : EnumSet.copyOf(only);
    if (target.homeserver().isEmpty()) {
      if (only.contains(Section.RESOURCES)) {
        throw new CommandException("The section resources comes from a cluster. Add --homeserver.");
      }
      sections.remove(Section.RESOURCES);
    }
    return sections;
  }

  private Optional<Account> find(String wanted, Servers connection) {
    AccountReader accounts = connection.backend().reader();
    if (user == null) {
      return accounts.holderOf(connection.resolve(identity(wanted))).flatMap(accounts::find);
    }
    String serverName = connection.server().name();
    UserId id = UserId.of(wanted.matches("@[^:]*") ? wanted.substring(1) : wanted, serverName);
    if (id.localpart().matches("|.*[@:].*") || !id.serverName().equals(serverName)) {
      throw new CommandException(
          "USER must be a localpart, or an ID like @deploy-bot:"
              + serverName
              + ". For an address, use --email.");
    }
    return accounts.find(id);
  }

  private Identity identity(String wanted) {
    if (externalId == null) {
      return new Identity.Address(
              email != null ? Identity.Address.EMAIL : Identity.Address.MSISDN, wanted)
          .parse()
          .orElseThrow(
              () ->
                  new CommandException(
                      email != null
                          ? "--email takes one address, such as bot@example.org."
                          : "--msisdn takes a number with its country code and no trunk 0, such as"
                              + " +44 7700 900123."));
    }
    int sign = wanted.indexOf('=');
    if (sign < 1 || sign == wanted.length() - 1) {
      throw new CommandException("--external-id takes PROVIDER=ID, such as oidc-keycloak=4f1c.");
    }
    return new Identity.ExternalId(wanted.substring(0, sign), wanted.substring(sign + 1));
  }

  private static List<AccountResource> resources(UserId id, Servers connection, Terminal terminal) {
    Inventory cluster = connection.inventory(Set.of()).orElseThrow();
    cluster.blindSpot().ifPresent(note -> terminal.say("warning: " + note));
    return cluster.byAccount(id.serverName()).getOrDefault(id, List.of());
  }
}
