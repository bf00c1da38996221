package dev.matrixops.cli;

import dev.matrixops.api.Name;
import dev.matrixops.export.Envelope;
import dev.matrixops.importer.Column;
import dev.matrixops.importer.Format;
import dev.matrixops.importer.Import;
import dev.matrixops.importer.ListText;
import dev.matrixops.importer.Request;
import dev.matrixops.importer.UnreadableListException;
import dev.matrixops.importer.Update;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Writes manifests for the people in a list. */
@Command(
    name = "import",
    description = "Write manifests for a list of people. Needs no server and no cluster.",
    exitCodeListHeading = "%nExit codes:%n",
    exitCodeList = {"0:done", "2:error; no manifest is written"},
    footer = {
      "",
      "Examples:",
      "  # A directory's own export, one file for each person",
      "  ${COMMAND-FULL-NAME} -f users.csv -n matrix -d accounts/",
      "  # Any other table",
      "  ${COMMAND-FULL-NAME} -f staff.csv --column userId=Login \\",
      "    --column 'displayName=Full name' | kubectl apply -f -"
    })
final class ImportCommand implements Callable<Integer> {

  /** A list is second-hand evidence, so it gets no policy that cannot be undone. */
  enum Leavers {
    RETAIN,
    LOCK,
    OFFBOARD;

    @Override
    public String toString() {
      return name().charAt(0) + name().substring(1).toLowerCase(Locale.ROOT);
    }
  }

  @Option(
      names = {"-f", "--filename"},
      required = true,
      paramLabel = "FILE|-",
      description = "The list, as CSV, JSON, YAML or LDIF, or standard input.")
  private Path source = Path.of("-");

  @Option(
      names = "--format",
      paramLabel = "NAME",
      description = "One of ${COMPLETION-CANDIDATES}. Default: told from the content.")
  private @Nullable Format format;

  @Option(
      names = "--column",
      paramLabel = "FIELD=HEADER",
      completionCandidates = Fields.class,
      description =
          "Take a field from this column; with no header, leave it out. Repeatable. The fields:"
              + " ${COMPLETION-CANDIDATES}.")
  private List<String> columns = new ArrayList<>();

  @Option(
      names = "--auth-provider",
      paramLabel = "ID",
      description = "Link each account to its ID at this provider, such as oidc-keycloak.")
  private @Nullable String authProvider;

  @Option(
      names = "--server-name",
      paramLabel = "NAME",
      description = "Write full user IDs on this server, as export does.")
  private @Nullable String serverName;

  @Option(
      names = {"-n", "--namespace"},
      paramLabel = "NAMESPACE",
      converter = ConnectionOptions.NamespaceConverter.class,
      description = "The manifests' namespace. Default: the homeserver's, or none.")
  private @Nullable String namespace;

  @Option(
      names = "--homeserver",
      paramLabel = "NAMESPACE/NAME",
      converter = ConnectionOptions.NameConverter.class,
      description = "The MatrixHomeserver that the manifests refer to. It is not read.")
  private @Nullable Name homeserver;

  @Option(
      names = "--mode",
      paramLabel = "MODE",
      description = "One of ${COMPLETION-CANDIDATES}. Default: left to the homeserver.")
  private ExportCommand.@Nullable StatedMode mode;

  @Option(names = "--adopt", description = "Let the manifests change accounts that exist already.")
  private boolean adopt;

  @Option(
      names = "--deletion-policy",
      paramLabel = "POLICY",
      description =
          "For an account whose manifest goes. One of ${COMPLETION-CANDIDATES}. Default:"
              + " ${DEFAULT-VALUE}.")
  private Leavers leavers = Leavers.RETAIN;

  @Option(
      names = {"-d", "--output-dir"},
      paramLabel = "DIR",
      description = "Write one file per person here, in place of standard output.")
  private @Nullable Path folder;

  @Option(names = "--overwrite", description = "Accept a folder that is not empty.")
  private boolean overwrite;

  @Option(names = "--groups", description = "Also write each person's groups.")
  private boolean groups;

  @Option(
      names = "--admin-group",
      paramLabel = "NAME",
      description = "Make this group's members admins, and nobody else. Repeatable.")
  private List<String> adminGroups = new ArrayList<>();

  @Option(
      names = "--update",
      description =
          "Bring the files in --output-dir up to date. Keeps what was added by hand, and offboards"
              + " who is disabled or no longer listed.")
  private boolean update;

  @Option(
      names = "--max-leavers",
      paramLabel = "N",
      description =
          "With --update, fail if more people than this are no longer listed. Default: "
              + Update.MOST_LEAVERS
              + ", or as many as stay.")
  private @Nullable Integer maxLeavers;

  @Spec private CommandSpec spec = CommandSpec.create();

  @Override
  public Integer call() {
    Terminal terminal = Terminal.of(spec.commandLine());
    Import work = new Import(request(), envelope(), policy());
    Optional<ManifestFolder> target = Optional.ofNullable(folder).map(ManifestFolder::new);
    target.ifPresent(into -> into.requireUsable(overwrite || update));
    boolean piped = source.toString().equals("-");
    String name = (piped ? "<stdin>" : source) + ": ";
    try {
      Import.Result result =
          work.run(
              piped ? ListText.read(System.in) : ListText.read(source),
              terminal.bulk(Runtime.getRuntime().availableProcessors()));
      result.warnings().forEach(warning -> terminal.say("warning: " + name + warning));
      result.errors().forEach(error -> terminal.say("error: " + name + error));
      String readAs = "Read as " + result.format() + ". ";
      if (!result.errors().isEmpty()) {
        terminal.say(readAs + "Nothing was written.");
        return Main.FAILURE;
      }
      terminal.say(
          readAs
              + (update
                  ? update(target.orElseThrow(), result, terminal)
                  : write(target, result.documents(), terminal)));
      return 0;
    } catch (UnreadableListException e) {
      String.valueOf(e.getMessage()).lines().forEach(why -> terminal.say("error: " + name + why));
      return Main.FAILURE;
    } catch (IOException e) {
      throw new CommandException(name + explain(e));
    }
  }

  private static String write(
      Optional<ManifestFolder> target, List<Import.Document> documents, Terminal terminal) {
    target.ifPresentOrElse(
        into -> {
          into.otherUserIds(documents).forEach(warning -> terminal.say("warning: " + warning));
          into.write(
              documents.stream().collect(Collectors.toMap(into::fileOf, Import.Document::yaml)));
        },
        () -> terminal.print(documents.stream().map(Import.Document::yaml)));
    return "Wrote " + documents.size() + (documents.size() == 1 ? " manifest." : " manifests.");
  }

  private String update(ManifestFolder into, Import.Result list, Terminal terminal) {
    Update.Result result =
        new Update(into.path(), envelope(), groups)
            .to(list.people(), Optional.ofNullable(maxLeavers));
    result.warnings().forEach(warning -> terminal.say("warning: " + warning));
    into.write(result.files());
    return result.summary();
  }

  private Request request() {
    if (update && (folder == null || overwrite)) {
      throw new CommandException("--update needs --output-dir, and does not go with --overwrite.");
    }
    if (maxLeavers != null && (!update || maxLeavers < 0)) {
      throw new CommandException("--max-leavers needs --update, and a number of 0 or more.");
    }
    if (authProvider != null && authProvider.isBlank()) {
      throw new CommandException("--auth-provider is blank. Give an ID such as oidc-keycloak.");
    }
    if (serverName != null && !serverName.matches("([-.\\w]+|\\[[:.\\p{XDigit}]+])(:\\d{1,5})?")) {
      throw new CommandException("--server-name is what ends a user ID, such as example.org.");
    }
    Map<Column, String> headers = new EnumMap<>(Column.class);
    for (String column : columns) {
      int equals = column.indexOf('=');
      String name = column.substring(0, Math.max(0, equals)).strip();
      Column field =
          Stream.of(Column.values())
              .filter(known -> known.toString().equalsIgnoreCase(name))
              .findFirst()
              .orElseThrow(
                  () ->
                      new CommandException(
                          "--column %s: write FIELD=HEADER, where FIELD is one of %s."
                              .formatted(column, String.join(", ", new Fields()))));
      if (headers.put(field, column.substring(equals + 1)) != null) {
        throw new CommandException("--column names " + field + " twice. Keep one.");
      }
    }
    return new Request(
        Optional.ofNullable(format),
        headers,
        Optional.ofNullable(authProvider).map(String::strip),
        Optional.ofNullable(serverName),
        groups,
        adminGroups.isEmpty() ? Optional.empty() : Optional.of(Set.copyOf(adminGroups)),
        update);
  }

  private Envelope envelope() {
    Optional<Name> reference = Optional.ofNullable(homeserver);
    return new Envelope(
        Optional.ofNullable(namespace).or(() -> reference.map(Name::namespace)), reference);
  }

  private Map<String, Object> policy() {
    Map<String, Object> policy = new LinkedHashMap<>();
    if (mode != null) {
      policy.put("mode", mode.toString());
    }
    if (adopt) {
      policy.put("adopt", true);
    }
    if (leavers != Leavers.RETAIN) {
      policy.put("deletionPolicy", leavers.toString());
    }
    return policy;
  }

  private static String explain(IOException error) {
    if (error instanceof NoSuchFileException) {
      return "no such file";
    }
    return "cannot be read: "
        + (error instanceof AccessDeniedException ? "permission denied" : error.getMessage());
  }

  /** The fields of --column, for its help and for completion. */
  static final class Fields implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Stream.of(Column.values()).map(Column::toString).iterator();
    }
  }
}
