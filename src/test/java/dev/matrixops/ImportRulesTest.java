package dev.matrixops;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.domain.JavaPackage;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ImportRulesTest {
  private static final JavaClasses SOURCE =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("dev.matrixops");

  @Test
  void packagesFormNoCycle() {
    slices().matching("dev.matrixops.(**)").should().beFreeOfCycles().check(SOURCE);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ':',
      textBlock =
          """
          api:         api
          account:     account
          room:        room account
          status:      status api
          queue:       queue
          http:        http account
          synapse:     synapse http account room
          plan:        plan api account room
          authority:   authority plan api account synapse http
          observe:     observe authority plan api account synapse room http
          importer:    importer account api bulk directory export manifest plan
          directory:   directory account api http plan
          cluster:     cluster plan api account http status
          drift:       drift api account synapse
          telemetry:   telemetry api account synapse
          credentials: credentials authority cluster plan api account synapse status
          """)
  void aPackageImportsOnlyWhatItsDescriptionSays(String name, String allowed) {
    String[] others =
        SOURCE.getPackage("dev.matrixops").getSubpackages().stream()
            .filter(other -> !List.of(allowed.split(" ")).contains(other.getRelativeName()))
            .map(other -> other.getName() + "..")
            .toArray(String[]::new);
    noClasses()
        .that()
        .resideInAPackage("dev.matrixops." + name + "..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(others)
        .check(SOURCE);
  }

  @Test
  void theClientsKnowNothingOfKubernetes() {
    noClasses()
        .that()
        .resideInAnyPackage(
            "..synapse", "..mas.client", "dev.matrixops.http..", "dev.matrixops.account..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("io.fabric8..", "io.javaoperatorsdk..")
        .check(SOURCE);
  }

  @Test
  void thePlannersHaveNoIoAndNoClock() {
    noClasses()
        .that()
        .resideInAPackage("dev.matrixops.plan..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("java.io..", "java.nio..", "java.net..", "okhttp3..", "org.slf4j..")
        .orShould()
        .dependOnClassesThat()
        .belongToAnyOf(Clock.class, System.class, KubernetesClient.class)
        .orShould()
        .callMethod(Instant.class, "now")
        .check(SOURCE);
  }

  @Test
  void theControllerHasOneWayIn() {
    classes()
        .that()
        .resideInAPackage("dev.matrixops.controller")
        .and()
        .arePublic()
        .and()
        .areTopLevelClasses()
        .should()
        .haveSimpleName("MatrixOperator")
        .check(SOURCE);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ':',
      textBlock =
          """
          resources:  Resources:      resources
          schedule:   Scheduler:      schedule resources
          watch:      Watches:        watch schedule resources
          report:     PassRunner:     report schedule
          homeserver: HomeserverLoop: homeserver report schedule resources
          rooms:      RoomWork:       rooms homeserver report schedule resources
          directory:  DirectoryLoop:  directory homeserver report schedule resources
          account:    AccountLoops:   account rooms homeserver report schedule resources
          """)
  void aPartOfTheControllerHasOneWayInAndImportsOnlyThoseBelowIt(
      String part, String wayIn, String allowed) {
    JavaPackage controller = SOURCE.getPackage("dev.matrixops.controller");

    assertThat(controller.getPackage(part).getClasses())
        .filteredOn(type -> !type.isRecord() && type.getModifiers().contains(JavaModifier.PUBLIC))
        .filteredOn(
            type ->
                type.getConstructors().stream()
                    .anyMatch(made -> made.getModifiers().contains(JavaModifier.PUBLIC)))
        .extracting(JavaClass::getSimpleName)
        .containsExactly(wayIn);
    assertThat(controller.getPackage(part).getPackageDependenciesFromThisPackage())
        .filteredOn(other -> other.getName().startsWith(controller.getName()))
        .extracting(JavaPackage::getRelativeName)
        .isSubsetOf(allowed.split(" "));
  }

  @Test
  void nothingStaticIsReassigned() {
    fields().that().areStatic().should().beFinal().check(SOURCE);
  }
}
