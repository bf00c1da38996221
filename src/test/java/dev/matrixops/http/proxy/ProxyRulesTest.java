package dev.matrixops.http.proxy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import okhttp3.HttpUrl;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Except where a test says otherwise, the routes are those that kubectl 1.37 takes. */
class ProxyRulesTest {
  private static final String PROXY = "http://proxy.test:3128";
  private static final Map<String, String> BOTH = Map.of("HTTPS_PROXY", PROXY, "HTTP_PROXY", PROXY);

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          HTTPS_PROXY=a:1 HTTP_PROXY=b:2                 | https://k.test | http://a:1
          HTTPS_PROXY=a:1 HTTP_PROXY=b:2                 | http://k.test  | http://b:2
          https_proxy=a:1 http_proxy=b:2                 | https://k.test | http://a:1
          https_proxy=a:1 http_proxy=b:2                 | http://k.test  | http://b:2
          HTTPS_PROXY=a:1 https_proxy=b:2                | https://k.test | http://a:1
          HTTP_PROXY=a:1 http_proxy=b:2                  | http://k.test  | http://a:1
          HTTPS_PROXY= https_proxy=b:2                   | https://k.test | http://b:2
          HTTP_PROXY=a:1                                 | https://k.test | unstated
          HTTPS_PROXY=a:1                                | http://k.test  | unstated
          ALL_PROXY=a:1                                  | https://k.test | unstated
          NO_PROXY=*                                     | https://k.test | unstated
          HTTPS_PROXY=a:1 no_proxy=k.test                | https://k.test | direct
          HTTPS_PROXY=a:1 NO_PROXY= no_proxy=k.test      | https://k.test | direct
          HTTPS_PROXY=a:1 NO_PROXY=other no_proxy=k.test | https://k.test | http://a:1
          HTTPS_PROXY=ftp://a:1 NO_PROXY=*               | https://k.test | direct
          HTTPS_PROXY=a:1 HTTP_PROXY=%                   | https://k.test | http://a:1
          """)
  void theSchemeChoosesTheVariableAndUpperCaseGoesFirst(String set, String server, String route) {
    Map<String, String> environment =
        Stream.of(set.split(" "))
            .map(variable -> variable.split("=", 2))
            .collect(Collectors.toMap(parts -> parts[0], parts -> parts[1]));

    assertThat(route(cluster(environment), server)).isEqualTo(route);
    assertThat(route(ProxyRules.forHomeservers(environment), server)).isEqualTo(route);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          proxy.test                       | http://proxy.test:80
          proxy.test:3128                  | http://proxy.test:3128
          192.0.2.1:3128                   | http://192.0.2.1:3128
          [2001:db8::1]:3128               | http://2001:db8::1:3128
          http://proxy.test                | http://proxy.test:80
          http://proxy.test:               | http://proxy.test:80
          HTTP://Proxy.Test:3128/          | http://proxy.test:3128
          http://my_proxy:3128/path?query  | http://my_proxy:3128
          https://proxy.test               | https://proxy.test:443
          socks5://proxy.test              | socks5://proxy.test:1080
          socks5h://proxy.test:9           | socks5://proxy.test:9
          me:pw@proxy.test:3128            | http://proxy.test:3128 as me with pw
          http://me@proxy.test             | 'http://proxy.test:80 as me with '
          http://me:p@w:d@proxy.test       | http://proxy.test:80 as me with p@w:d
          http://me@corp:pw@proxy.test     | http://proxy.test:80 as me@corp with pw
          http://a%5Cb:%2F+%C3%A9@proxy.test | http://proxy.test:80 as a\\b with /+\u00e9
          socks5://me:pw@[2001:db8::1]     | socks5://2001:db8::1:1080 as me with pw
          """)
  void aProxyIsAUrlOrAHostAndPort(String value, String route) {
    assertThat(route(cluster(Map.of("HTTPS_PROXY", value)), "https://k.test")).isEqualTo(route);
  }

  /** kubectl would go direct, or speak HTTP to it, and say nothing. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "socks4://me:sesame@proxy.test:1080",
        "http://me:sesame@proxy.test:port",
        "http://me:sesame@proxy.test:65536",
        "http://me:sesame@proxy.test:0",
        "http://me:%sesame@proxy.test",
        "http://me:sesame@two words",
        "http://me:sesame@[::g]",
        "http://me:sesame@",
        "me:sesame",
        "http://"
      })
  void aProxyThatCannotBeUsedIsNamedAndNotQuoted(String value) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> route(cluster(Map.of("https_proxy", value)), "https://k.test"))
        .withMessageStartingWith("The proxy in https_proxy is not valid.")
        .withMessageNotContaining("sesame")
        .withNoCause();
  }

  @Test
  void aRoutePrintsNoCredentials() {
    assertThat(ProxyUrl.parse("HTTP_PROXY", "http://gate:sesame@proxy.test").toString())
        .doesNotContain("gate", "sesame");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          *                          | https://k.test                | true
          *                          | https://192.0.2.1             | true
          'a.test, * ,b.test'        | http://k.test                 | true
          *:443                      | https://k.test                | false
          corp.test                  | https://corp.test             | true
          corp.test                  | https://a.b.corp.test         | true
          corp.test                  | https://megacorp.test         | false
          corp.test                  | https://corp.test.other.test  | false
          corp.test                  | https://corp.test.            | false
          .corp.test                 | https://a.corp.test           | true
          .corp.test                 | https://corp.test             | false
          *.corp.test                | https://a.b.corp.test         | true
          *.corp.test                | https://corp.test             | false
          *corp.test                 | https://megacorp.test         | false
          a.*.test                   | https://a.b.test              | false
          CORP.Test                  | https://Corp.TEST             | true
          my_host.test               | https://my_host.test          | true
          b\u00fccher.test           | https://xn--bcher-kva.test    | true
          .xn--bcher-kva.test        | https://a.b\u00fccher.test    | true
          corp.test:6443             | https://a.corp.test:6443      | true
          corp.test:6443             | https://corp.test             | false
          corp.test:443              | https://corp.test             | true
          corp.test:80               | http://corp.test              | true
          *.corp.test:80             | https://a.corp.test           | false
          corp.test:                 | https://corp.test:6443        | true
          192.0.2.1                  | https://192.0.2.1:6443        | true
          192.0.2.1                  | https://192.0.2.10            | false
          192.0.2.1:6443             | https://192.0.2.1:6443        | true
          192.0.2.1:6443             | https://192.0.2.1             | false
          2.1,.2.1,192.0.2.*         | https://192.0.2.1             | false
          192.0.2.01                 | https://192.0.2.1             | false
          ::ffff:192.0.2.1           | https://192.0.2.1             | true
          2001:DB8:0::1              | https://[2001:db8::1]:6443    | true
          2001:db8::1                | https://[2001:db8::2]         | false
          [2001:db8::1]:6443         | https://[2001:db8::1]:6443    | true
          [2001:db8::1]:6443         | https://[2001:db8::1]         | false
          [2001:db8::1]              | https://[2001:db8::1]         | false
          10.96.0.0/12               | https://10.111.255.255        | true
          10.96.0.0/12               | https://10.112.0.0            | false
          10.96.0.1/12               | https://10.96.3.4             | true
          010.096.0.0/12             | https://10.96.0.1             | true
          192.0.2.1/32               | https://192.0.2.1             | true
          192.0.2.1/33               | https://192.0.2.1             | false
          0.0.0.0/0                  | https://192.0.2.1             | true
          0.0.0.0/0                  | https://k.test                | false
          0.0.0.0/0                  | https://[2001:db8::1]         | false
          ::/0                       | https://192.0.2.1             | false
          ::ffff:192.0.2.0/120       | https://192.0.2.1             | true
          2001:db8::/32              | https://[2001:db8:ffff::1]    | true
          2001:db8::/32              | https://[2001:db9::1]         | false
          '  a.test ,\tk.test  '     | https://k.test                | true
          a.test k.test              | https://k.test                | false
          a.test;k.test              | https://k.test                | false
          https://k.test             | https://k.test                | false
          ',, ,:443,[,/,.,::g,1/x'   | https://k.test                | false
          ',, ,:443,[,/,.,::g,1/x'   | https://192.0.2.1             | false
          ',,:443,[,/,<local>,k.test'| https://k.test                | true
          other.test                 | https://localhost:6443        | true
          other.test                 | http://127.8.9.10             | true
          other.test                 | https://[::1]                 | true
          other.test                 | https://[::ffff:127.0.0.1]    | true
          other.test                 | https://localhost.test        | false
          other.test                 | https://kubernetes.default.svc | false
          """)
  void noProxyAndLoopbackGoDirect(String list, String server, boolean direct) {
    var environment = Map.of("HTTPS_PROXY", PROXY, "HTTP_PROXY", PROXY, "NO_PROXY", list);

    assertThat(route(cluster(environment), server)).isEqualTo(direct ? "direct" : PROXY);
  }

  @ParameterizedTest
  @ValueSource(strings = {"https://k.test", "http://k.test", "https://127.0.0.1:6443"})
  void theKubeconfigsProxyKnowsNoException(String server) {
    var environment = Map.of("HTTPS_PROXY", "other:1", "HTTP_PROXY", "other:1", "NO_PROXY", "*");

    assertThat(route(ProxyRules.forCluster(environment, Optional.of(PROXY)), server))
        .isEqualTo(PROXY);
  }

  /** This rule is the operator's own. */
  @ParameterizedTest
  @CsvSource({
    "http://synapse:8008, true",
    "http://synapse.matrix.svc:8008, true",
    "https://Synapse.Matrix.SVC., true",
    "http://synapse.matrix.svc.corp.test, true",
    "http://10-0-0-1.matrix.pod.cluster.local, true",
    "http://10-0-0-1.matrix.pod.cluster.local., true",
    "http://synapse.matrix, false",
    "https://svc.corp.test, false",
    "https://matrix.svcs.test, false",
    "https://matrix.mysvc, false",
    "https://matrix.mycluster.local, false",
    "http://192.0.2.1, false",
    "http://[2001:db8::1], false"
  })
  void aHomeserverWithANameOfTheClustersGoesDirect(String server, boolean direct) {
    assertThat(route(ProxyRules.forHomeservers(BOTH), server)).isEqualTo(direct ? "direct" : PROXY);
  }

  private static ProxyRules cluster(Map<String, String> environment) {
    return ProxyRules.forCluster(environment, Optional.empty());
  }

  private static String route(ProxyRules rules, String server) {
    Route route = rules.routeTo(HttpUrl.get(server));
    if (!(route instanceof Route.Through through)) {
      return route instanceof Route.Direct ? "direct" : "unstated";
    }
    ProxyUrl proxy = through.proxy();
    return "%s://%s:%d%s"
        .formatted(
            proxy.scheme().name().toLowerCase(Locale.ROOT),
            proxy.host(),
            proxy.port(),
            proxy
                .login()
                .map(login -> " as " + login.user().reveal() + " with " + login.password().reveal())
                .orElse(""));
  }
}
