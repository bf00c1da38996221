package dev.matrixops.cli;

import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.cluster.ClusterException;
import dev.matrixops.inventory.ClusterReader;
import dev.matrixops.manifest.ManifestReader;
import dev.matrixops.manifest.Manifests;
import dev.matrixops.manifest.Schemas;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.RefusedException;
import dev.matrixops.preview.DirectorySources;
import dev.matrixops.preview.Preview;
import dev.matrixops.preview.Report;
import io.fabric8.kubernetes.api.model.ConfigMap;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Shows what applying manifests would do. */
@Command(
    name = "plan",
    description = "Show what applying manifests would change in Synapse. Writes nothing.",
    exitCodeListHeading = "%nExit codes:%n",
    exitCodeList = {"0:nothing would change", "1:something would change", "2:error or refusal"},
    footer = {
      "",
      "Examples:",
      "  # With a token and no cluster",
      "  ${COMMAND-FULL-NAME} -f accounts/ --url https://synapse.internal",
      "  # With owners, tenant rules and deletions, as a pull-request comment",
      "  kustomize build accounts | ${COMMAND-FULL-NAME} -f - \\",
      "    --homeserver matrix/default --prune -o markdown"
    })
final class PlanCommand implements Callable<Integer> {
  enum Format {
    TEXT,
    JSON,
    MARKDOWN;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  @Option(
      names = {"-f", "--filename"},
      required = true,
      paramLabel = "FILE|DIR|-",
      description = "A YAML or JSON file, a folder with its subfolders, or standard input.")
  private List<Path> sources = new ArrayList<>();

  @Option(
      names = {"-n", "--namespace"},
      paramLabel = "NAMESPACE",
      converter = ConnectionOptions.NamespaceConverter.class,
      description =
          "For manifests that name none. Default: the homeserver's. Also confines --prune.")
  private @Nullable String namespace;

  @Option(
      names = "--prune",
      description = "Also show the deletion of resources that the files lack. Needs --homeserver.")
  private boolean prune;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FORMAT",
      description = "One of ${COMPLETION-CANDIDATES}. Default: ${DEFAULT-VALUE}.")
  private Format format = Format.TEXT;

  @Mixin private ConnectionOptions target = new ConnectionOptions();

  @Mixin private DirectoryOptions directories = new DirectoryOptions();

  @Spec private CommandSpec spec = CommandSpec.create();

  @Override
  public Integer call() {
    if (prune && target.homeserver().isEmpty()) {
      throw new CommandException("--prune compares the files with a cluster. Add --homeserver.");
    }
    Terminal terminal = Terminal.of(spec.commandLine());
    // Connecting takes as long as reading. An error in the files is still the one that is reported.
    CompletableFuture<Servers> opening = CompletableFuture.supplyAsync(target::open);
    ManifestReader reader = read();
    Manifests files = reader.finish();
    files.warnings().forEach(warning -> terminal.say("warning: " + warning));
    Servers connection = await(opening);
    Map<Name, Optional<ConfigMap>> configMaps = new ConcurrentHashMap<>();
    Report report =
        new Preview(
                connection.backend(),
                connection.server(),
                connection.inventory(namespaces(files)),
                name ->
                    configMaps.computeIfAbsent(
                        name, any -> reader.configMap(name).or(() -> stored(name, connection))),
                Clock.systemUTC(),
                terminal.bulk(connection.concurrency()))
            .of(
                files,
                new DirectorySources(
                    reader.directories(),
                    reader.directories().isEmpty()
                        ? List.of()
                        : connection.cluster().map(ClusterReader::directories).orElse(List.of()),
                    (wanted, stored) -> directories.read(wanted, stored, connection.cluster())),
                other -> prune && (namespace == null || namespace.equals(other)));
    switch (format) {
      case TEXT -> terminal.print(report.asText(terminal.colour()));
      case JSON -> terminal.print(report.asJson());
      case MARKDOWN -> terminal.print(report.asMarkdown());
    }
    if (report.hasRefusals()) {
      return Main.FAILURE;
    }
    return report.hasChanges() ? 1 : 0;
  }

  /** A ConfigMap that cannot be looked for refuses the resources that need it, and no others. */
  private static Optional<ConfigMap> stored(Name name, Servers connection) {
    if (connection.cluster().isEmpty()) {
      throw unknown(
          "The ConfigMap "
              + name
              + " is not among the files. Add it to them, or add --homeserver.");
    }
    try {
      return connection.cluster().get().configMap(name);
    } catch (ClusterException e) {
      throw unknown(e.getMessage() + " Or add the ConfigMap to the files.");
    }
  }

  private static RefusedException unknown(String why) {
    return new Refusal(Reason.CONFIG_MAP_NOT_FOUND, why).raise();
  }

  private static Servers await(CompletableFuture<Servers> opening) {
    try {
      return opening.join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  /** A file that was dropped from its list would count as declared, and hide a deletion. */
  private void requireNoKustomization(Path source) {
    if (prune
        && Stream.of("kustomization.yaml", "kustomization.yml", "Kustomization")
            .map(source::resolve)
            .anyMatch(Files::exists)) {
      throw new CommandException(
          source
              + " has a kustomization, which decides what is applied. With --prune, plan the output"
              + " of: kubectl kustomize "
              + source);
    }
  }

  private ManifestReader read() {
    ManifestReader reader = new ManifestReader(new Schemas(), defaultNamespace());
    for (Path source : sources) {
      if (source.toString().equals("-")) {
        reader.read("<stdin>", System.in);
      } else {
        requireNoKustomization(source);
        reader.read(source);
      }
    }
    return reader;
  }

  private String defaultNamespace() {
    return Optional.ofNullable(namespace)
        .or(() -> target.homeserver().map(Name::namespace))
        .orElse("default");
  }

  private Set<String> namespaces(Manifests files) {
    return Stream.concat(
            Stream.of(defaultNamespace()),
            Stream.of(files.users(), files.ratelimits(), files.rooms())
                .flatMap(List::stream)
                .map(manifest -> Name.of(manifest.resource()).namespace()))
        .collect(Collectors.toSet());
  }
}
