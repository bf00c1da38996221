package dev.matrixops.cli;

import static java.util.Objects.requireNonNullElse;

import dev.matrixops.api.Mode;
import dev.matrixops.api.Name;
import dev.matrixops.export.Export;
import dev.matrixops.export.Filter;
import dev.matrixops.export.Template;
import dev.matrixops.export.rooms.RoomExport;
import dev.matrixops.inventory.Inventory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Writes manifests for the accounts that exist. */
@Command(
    name = "export",
    description = "Write manifests for the accounts that exist. Writes nothing to Synapse.",
    exitCodeListHeading = "%nExit codes:%n",
    exitCodeList = {"0:done", "2:error"},
    footer = {
      "",
      "Examples:",
      "  # Every account, one file each",
      "  ${COMMAND-FULL-NAME} --homeserver matrix/default -d accounts/",
      "  # The active bots, ready to be enforced",
      "  ${COMMAND-FULL-NAME} --url https://synapse.internal -n matrix \\",
      "    --user-type bot --no-deactivated --mode Enforce > bots.yaml"
    })
final class ExportCommand implements Callable<Integer> {
  /** The modes that a manifest can state, in its spelling. */
  enum StatedMode {
    OBSERVE,
    ENFORCE;

    @Override
    public String toString() {
      return this == OBSERVE ? "Observe" : "Enforce";
    }
  }

  @Option(
      names = {"-n", "--namespace"},
      paramLabel = "NAMESPACE",
      converter = ConnectionOptions.NamespaceConverter.class,
      description = "The manifests' namespace. Default: the homeserver's, or none.")
  private @Nullable String namespace;

  @Option(
      names = "--mode",
      paramLabel = "MODE",
      description = "One of ${COMPLETION-CANDIDATES}. Default: ${DEFAULT-VALUE}.")
  private StatedMode mode = StatedMode.OBSERVE;

  @Option(
      names = {"-d", "--output-dir"},
      paramLabel = "DIR",
      description = "Write one file per account here, in place of standard output.")
  private @Nullable Path folder;

  @Option(names = "--overwrite", description = "Accept a folder that is not empty.")
  private boolean overwrite;

  @Option(
      names = "--name",
      paramLabel = "GLOB",
      description = "Only localparts that match, such as 'team-a-*'. Repeatable.")
  private List<String> names = new ArrayList<>();

  @Option(
      names = "--user-type",
      paramLabel = "TYPE",
      description = "Only this user type; '' for accounts without one. Repeatable.")
  private List<String> userTypes = new ArrayList<>();

  @Option(names = "--admins", negatable = true, description = "Only server admins, or none.")
  private @Nullable Boolean admins;

  @Option(
      names = "--deactivated",
      negatable = true,
      description = "Only deactivated accounts, or none.")
  private @Nullable Boolean deactivated;

  @Option(
      names = "--rooms",
      description =
          "Add the rooms that each account is in, and its power levels. With --homeserver, only its"
              + " managedRooms.")
  private boolean rooms;

  @Option(
      names = "--matrix-rooms",
      description =
          "Write a MatrixRoom for each managed room, in place of the accounts. With --url, for each"
              + " room with a local alias.")
  private boolean matrixRooms;

  @Mixin private ConnectionOptions target = new ConnectionOptions();

  @Spec private CommandSpec spec = CommandSpec.create();

  private long written;

  @Override
  public Integer call() {
    if (matrixRooms
        && (rooms
            || admins != null
            || deactivated != null
            || !names.isEmpty()
            || !userTypes.isEmpty())) {
      throw new CommandException(
          "--matrix-rooms writes no accounts, so it takes none of their options. Run export once"
              + " for each.");
    }
    Terminal terminal = Terminal.of(spec.commandLine());
    Template template =
        new Template(
            Optional.ofNullable(namespace).or(() -> target.homeserver().map(Name::namespace)),
            target.homeserver(),
            mode == StatedMode.ENFORCE ? Mode.ENFORCE : Mode.OBSERVE);
    Servers connection = target.open();
    Optional<Inventory> cluster =
        connection.inventory(template.namespace().map(Set::of).orElse(Set.of()));
    cluster.flatMap(Inventory::blindSpot).ifPresent(note -> terminal.say("warning: " + note));
    if (folder != null) {
      prepare(folder);
    }
    if ((rooms || matrixRooms)
        && cluster
            .filter(
                known ->
                    requireNonNullElse(known.homeserver().spec().managedRooms(), List.of())
                        .isEmpty())
            .isPresent()) {
      terminal.say("warning: The MatrixHomeserver has no managedRooms, so no room is exported.");
    }
    if (matrixRooms) {
      new RoomExport(
              connection.synapse(), connection.server(), cluster, template, Clock.systemUTC())
          .run(
              terminal.bulk(connection.concurrency()),
              room -> write(room.room(), room.fileName(), room.yaml(), room.omissions(), terminal));
      terminal.say("Exported " + written + (written == 1 ? " room." : " rooms."));
      return 0;
    }
    Export export = new Export(connection.backend(), connection.server(), cluster, template);
    if (rooms) {
      export.includeRooms(Clock.systemUTC());
    }
    export.run(
        new Filter(names, userTypes, Optional.ofNullable(admins), Optional.ofNullable(deactivated)),
        terminal.bulk(connection.concurrency()),
        account ->
            write(
                account.id().toString(),
                account.fileName(),
                account.yaml(),
                account.omissions(),
                terminal));
    terminal.say("Exported " + written + (written == 1 ? " account." : " accounts."));
    return 0;
  }

  private void prepare(Path into) {
    try (Stream<Path> files = Files.list(Files.createDirectories(into))) {
      if (!overwrite && files.findAny().isPresent()) {
        throw new CommandException(
            into
                + " is not empty. Choose another folder, or add --overwrite to replace its files.");
      }
    } catch (IOException e) {
      throw unwritable(into);
    }
  }

  private void write(
      String subject, String fileName, String yaml, List<String> omissions, Terminal terminal) {
    omissions.forEach(note -> terminal.say("warning: " + subject + ": " + note));
    if (yaml.isEmpty()) {
      return;
    }
    if (folder == null) {
      terminal.print(yaml);
    } else {
      Path file = folder.resolve(fileName);
      try {
        Files.writeString(file, yaml);
      } catch (IOException e) {
        throw unwritable(file);
      }
    }
    written++;
  }

  private static CommandException unwritable(Path path) {
    return new CommandException(
        "Cannot write " + path + ". Check that you may write there, and that the disk has room.");
  }
}
