package dev.matrixops.hack.benchmark;

import static dev.matrixops.hack.benchmark.Report.heading;
import static dev.matrixops.hack.benchmark.Report.row;
import static dev.matrixops.hack.benchmark.Report.seconds;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.SynapseAdmin;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.OpenLdap;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What it costs to follow an OpenLDAP whose people have their accounts already. */
record DirectoryReads(Rig rig, OpenLdap ldap, int people) {
  private static final int GROUPS = 200;
  private static final int GROUPS_EACH = 5;
  private static final Duration DEFAULT_INTERVAL = Duration.ofMinutes(5);
  private static final String SPEC =
      """
      authProvider: %s
      ldap: {url: '%s', bindDn: '%s', passwordSecretRef: {name: ldap, key: password},
             users: {base: '%s'}, groups: {base: '%s'}, attributes: {id: employeeNumber}}
      """;

  void run() {
    heading("%d people in OpenLDAP, each in %d of %d groups", people, GROUPS_EACH, GROUPS);
    rig.seeds().accounts(people);
    rig.seeds().identities(people);
    fill();
    declare();
    rig.operator.start();
    row(
        "Until all their MatrixUsers are Ready",
        "%.0f s",
        seconds(() -> rig.await(() -> rig.synced() > people)));
    row("Peak RSS until then", "%.0f MiB", rig.peakRssMib());
    Rest.settle(rig);
    long searches = ldap.searches();
    Rest.measure(rig, DEFAULT_INTERVAL);
    row("The one read in those five minutes", "%d searches", ldap.searches() - searches - 1);

    rig.cluster
        .kubectl(
            "patch",
            "-n",
            Rig.NAMESPACE,
            "mxd",
            "corp",
            "--type=merge",
            "-p",
            Json.of("spec: {interval: 30s}"))
        .run()
        .orFail();
    awaitRead();

    // A read has just ended, which is the worst moment.
    String name = Rig.name(people / 2);
    SynapseAdmin admin = new SynapseAdmin(rig.synapse);
    ldap.apply(OpenLdap.disabled(name, true));
    row(
        "From disabled to locked, read every 30 s",
        "%.1f s",
        seconds(
            () ->
                rig.await(
                    () -> admin.account(rig.synapse.userId(name)).path("locked").asBoolean())));
    row("Peak RSS since the restart", "%.0f MiB", rig.peakRssMib());
  }

  private void fill() {
    ldap.apply(
        IntStream.rangeClosed(1, people)
            .mapToObj(Rig::name)
            .map(
                name ->
                    "dn: %s\nobjectClass: inetOrgPerson\ncn: %s\nsn: x\nmail: %s\nemployeeNumber: %s\n\n"
                        .formatted(
                            OpenLdap.dn(name),
                            Rig.displayName(name),
                            Shape.email(name),
                            Shape.subject(name)))
            .collect(Collectors.joining()));
    for (int group = 0; group < GROUPS; group++) {
      int first = group;
      ldap.apply(
          OpenLdap.group(
              "group-" + group,
              IntStream.rangeClosed(1, people)
                  .filter(number -> (number + first) % GROUPS < GROUPS_EACH)
                  .mapToObj(number -> OpenLdap.dn(Rig.name(number)))
                  .toList()));
    }
  }

  private void declare() {
    JsonNode secret =
        Json.merge(
            Json.of("{apiVersion: v1, kind: Secret, metadata: {name: ldap}}"),
            Json.object("stringData", Map.of("password", ldap.readerPassword())));
    JsonNode directory =
        Json.merge(
            Json.of(Rig.stub("MatrixDirectory", "corp")),
            Json.object(
                "spec",
                Json.of(
                    SPEC.formatted(
                        Shape.PROVIDER,
                        ldap.url(),
                        OpenLdap.READER,
                        OpenLdap.PEOPLE,
                        OpenLdap.GROUPS))));
    rig.cluster
        .kubectl("create", "-n", Rig.NAMESPACE, "-f", "-")
        .input(secret + "\n" + directory)
        .run()
        .orFail();
  }

  private void awaitRead() {
    double last = lastRead();
    rig.await(() -> lastRead() > last);
  }

  private double lastRead() {
    return rig.operator.metrics().sum("matrixops_directory_last_read_timestamp_seconds");
  }
}
