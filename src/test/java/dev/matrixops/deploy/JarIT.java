package dev.matrixops.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.stack.Checkout;
import java.io.IOException;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;

class JarIT {
  @Test
  void keepsALibrarysLicencesWhereTheyCannotBeTakenForItsOwn() throws IOException {
    try (var jar = new ZipFile(Checkout.file("target/matrix-user-operator.jar").toFile())) {
      assertThat(jar.stream().map(ZipEntry::getName).filter(name -> name.contains("LICENSE")))
          .contains("META-INF/licenses/unboundid-ldapsdk/LICENSE.txt")
          .allMatch(name -> name.startsWith("META-INF/"));
    }
  }
}
