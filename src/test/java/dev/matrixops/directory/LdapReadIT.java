package dev.matrixops.directory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.matrixops.account.Sensitive;
import dev.matrixops.api.MatrixDirectorySpec;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Loopback;
import dev.matrixops.stack.OpenLdap;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import okhttp3.tls.HeldCertificate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a read of a real OpenLDAP yields, without an operator. */
class LdapReadIT {
  private final HeldCertificate authority =
      new HeldCertificate.Builder().certificateAuthority(0).build();

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aCertificateMustBeTrustedAndBeForThisHost(boolean startTls) {
    try (OpenLdap right = serverFor(Loopback.HOST);
        OpenLdap wrong = serverFor("ldap.example.org")) {
      Optional<String> ca = Optional.of(authority.certificatePem());

      assertThat(read(right, startTls, ca).entries()).hasSize(1);
      assertThatThrownBy(() -> read(right, startTls, Optional.empty()))
          .hasMessageContaining("certificate")
          .hasMessageContaining("caSecretRef");
      assertThatThrownBy(() -> read(wrong, startTls, ca))
          .hasMessageContaining("certificate")
          .hasMessageContaining("host");
    }
  }

  @Test
  void readsPastTheSizeLimitInPagesAndAsksForNoEntrySingly() {
    try (OpenLdap server = serverFor(Loopback.HOST)) {
      server.apply(
          IntStream.range(0, 1200)
              .mapToObj(number -> OpenLdap.person("p" + number, "P"))
              .collect(Collectors.joining()));
      long before = server.searches();

      assertThat(read(server, false, Optional.of(authority.certificatePem())).entries())
          .hasSize(1201);
      assertThat(server.searches() - before).isBetween(3L, 4L);
    }
  }

  private OpenLdap serverFor(String host) {
    OpenLdap server =
        OpenLdap.start(
            new HeldCertificate.Builder().addSubjectAlternativeName(host).signedBy(authority));
    server.apply(OpenLdap.person("first", "First"));
    return server;
  }

  private static Snapshot read(OpenLdap server, boolean startTls, Optional<String> ca) {
    String ldap =
        "ldap: {url: '%s', startTls: %s, bindDn: '%s', users: {base: '%s'}}"
            .formatted(
                startTls ? server.url() : server.tlsUrl(),
                startTls,
                OpenLdap.READER,
                OpenLdap.PEOPLE);
    return Directories.read(
        new ObjectMapper().convertValue(Json.of(ldap), MatrixDirectorySpec.class),
        Optional.of(new Sensitive(server.readerPassword())),
        ca);
  }
}
