package dev.matrixops.directory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.unboundid.ldap.listener.InMemoryDirectoryServer;
import com.unboundid.ldap.listener.InMemoryDirectoryServerConfig;
import com.unboundid.ldap.listener.InMemoryListenerConfig;
import com.unboundid.ldap.listener.interceptor.InMemoryInterceptedSearchEntry;
import com.unboundid.ldap.listener.interceptor.InMemoryInterceptedSearchResult;
import com.unboundid.ldap.listener.interceptor.InMemoryOperationInterceptor;
import com.unboundid.ldap.sdk.Entry;
import com.unboundid.ldap.sdk.LDAPException;
import com.unboundid.ldap.sdk.LDAPResult;
import com.unboundid.ldap.sdk.ResultCode;
import dev.matrixops.api.MatrixDirectorySpec;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Ldif;
import dev.matrixops.stack.Loopback;
import java.net.InetAddress;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Answers that neither OpenLDAP nor Samba can be made to give, from an imitation. */
class LdapReaderTest {
  private static final int RANGE = 2;

  @Test
  void readsEveryRangeOfALargeGroup() throws LDAPException {
    assertThat(read(5, ranges(Integer.MAX_VALUE)).entries())
        .hasSize(5)
        .allMatch(entry -> entry.groups().contains("all"));
  }

  @Test
  void aRangeThatIsLeftOutFailsTheRead() {
    assertThatThrownBy(() -> read(5, ranges(RANGE))).hasMessageContaining("left out a range");
  }

  @Test
  void aPageThatDoesNotSayWhetherItIsTheLastFailsTheRead() {
    InMemoryOperationInterceptor forgetful =
        new InMemoryOperationInterceptor() {
          private int pages;

          @Override
          public void processSearchResult(InMemoryInterceptedSearchResult result) {
            if (++pages == 2) {
              result.setResult(new LDAPResult(result.getMessageID(), ResultCode.SUCCESS));
            }
          }
        };

    assertThatThrownBy(() -> read(1100, forgetful)).hasMessageContaining("left out a page");
  }

  /** Sends members as Active Directory does, but none from {@code end} on. */
  private static InMemoryOperationInterceptor ranges(int end) {
    return new InMemoryOperationInterceptor() {
      @Override
      public void processSearchEntry(InMemoryInterceptedSearchEntry found) {
        String asked = String.join(" ", found.getRequest().getAttributeList());
        int from = asked.contains("range=") ? Integer.parseInt(asked.replaceAll("\\D", "")) : 0;
        if (found.getSearchEntry().getDN().startsWith("cn=all") && from < end) {
          int to = Math.min(from + RANGE, 5);
          Entry part = found.getSearchEntry().duplicate();
          part.addAttribute(
              "member;range=" + from + "-" + (to == 5 ? "*" : to - 1),
              IntStream.range(from, to).mapToObj(number -> "uid=p" + number + ",dc=a").toList());
          found.setSearchEntry(part);
        }
      }
    };
  }

  private static Snapshot read(int people, InMemoryOperationInterceptor oddity)
      throws LDAPException {
    InMemoryDirectoryServerConfig config = new InMemoryDirectoryServerConfig("dc=a");
    config.setSchema(null);
    config.setListenerConfigs(
        InMemoryListenerConfig.createLDAPConfig("ldap", InetAddress.getLoopbackAddress(), 0, null));
    config.addInMemoryOperationInterceptor(oddity);
    try (InMemoryDirectoryServer server = new InMemoryDirectoryServer(config)) {
      Ldif.apply(
          server, "dn: dc=a\nobjectClass: domain\n\ndn: cn=all,dc=a\nobjectClass: group\ncn: all");
      IntStream.range(0, people)
          .forEach(
              number ->
                  Ldif.apply(
                      server,
                      "dn: uid=p%d,dc=a\nobjectClass: inetOrgPerson\nuid: p%1$d"
                          .formatted(number)));
      server.startListening();
      String spec =
          "ldap: {url: 'ldap://%s:%d', users: {base: dc=a}, groups: {base: dc=a}}"
              .formatted(Loopback.HOST, server.getListenPort());
      return Directories.read(
          new ObjectMapper().convertValue(Json.of(spec), MatrixDirectorySpec.class),
          Optional.empty(),
          Optional.empty());
    }
  }
}
