package dev.matrixops.cli;

import dev.matrixops.account.Field;
import dev.matrixops.inspect.list.Census;
import dev.matrixops.inspect.list.ListFormat;
import dev.matrixops.inventory.Inventory;
import dev.matrixops.synapse.AccountList;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Lists the accounts of a server. */
@Command(
    name = "list",
    description = "List the accounts, with their state and their MatrixUser. Writes nothing.",
    exitCodeListHeading = "%nExit codes:%n",
    exitCodeList = {"0:done", "2:error"},
    footer = {
      "",
      "Examples:",
      "  # The admins that Git does not know",
      "  ${COMMAND-FULL-NAME} --homeserver matrix/default --admins --unmanaged",
      "  # For a spreadsheet",
      "  ${COMMAND-FULL-NAME} --url https://synapse.internal --idle 90d -o csv"
    })
final class ListCommand implements Callable<Integer> {
  private static final Pattern IDLE = Pattern.compile("([0-9]{1,5})([dh])");

  @Option(names = "--admins", description = "Only server admins.")
  private boolean admins;

  @Option(
      names = "--unmanaged",
      description = "Only accounts that no MatrixUser manages. Needs --homeserver.")
  private boolean unmanaged;

  @Option(names = "--locked", description = "Only locked accounts, the offboarded among them.")
  private boolean locked;

  @Option(
      names = "--idle",
      paramLabel = "TIME",
      description = "Only accounts that were not seen for this long, such as 90d or 12h.")
  private @Nullable String idle;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FORMAT",
      description = "One of ${COMPLETION-CANDIDATES}. Default: ${DEFAULT-VALUE}.")
  private ListFormat format = ListFormat.TABLE;

  @Mixin private ConnectionOptions target = new ConnectionOptions();

  @Spec private CommandSpec spec = CommandSpec.create();

  private long shown;

  @Override
  public Integer call() {
    if (unmanaged && target.homeserver().isEmpty()) {
      throw new CommandException(
          "--unmanaged compares the accounts with a cluster. Add --homeserver.");
    }
    var filter =
        new Census.Filter(
            admins, unmanaged, locked, Optional.ofNullable(idle).map(ListCommand::since));
    Terminal terminal = Terminal.of(spec.commandLine());
    Servers connection = target.open();
    if (admins && !connection.server().authority().permits(Field.ADMIN)) {
      throw new CommandException(
          "Only Matrix Authentication Service knows this server's admins. Use --homeserver with"
              + " auth.mas, or the --mas options.");
    }
    Optional<Inventory> cluster = connection.inventory(Set.of());
    cluster.flatMap(Inventory::blindSpot).ifPresent(note -> terminal.say("warning: " + note));
    terminal.print(format.head());
    new Census(connection.backend(), connection.server(), cluster)
        .run(
            filter,
            rows -> terminal.print(rows.stream().map(row -> format.row(row, shown++ == 0))),
            read -> {
              if (read >= AccountList.PAGE_SIZE) {
                terminal.say("Read " + read + " accounts.");
              }
            });
    terminal.print(format.foot());
    terminal.say("Listed " + shown + (shown == 1 ? " account." : " accounts."));
    return 0;
  }

  private static Instant since(String time) {
    Matcher parts = IDLE.matcher(time);
    if (!parts.matches()) {
      throw new CommandException("--idle takes days or hours, such as 90d or 12h.");
    }
    return Instant.now()
        .minus(
            Long.parseLong(parts.group(1)),
            parts.group(2).equals("d") ? ChronoUnit.DAYS : ChronoUnit.HOURS);
  }
}
