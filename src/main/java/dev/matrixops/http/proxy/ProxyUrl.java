package dev.matrixops.http.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.matrixops.account.Sensitive;
import java.net.URLDecoder;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import okhttp3.HttpUrl;
import org.jspecify.annotations.Nullable;

/**
 * Where a proxy is, and how to log in there.
 *
 * @param source the setting that names it, which is all that a message may say about it
 */
record ProxyUrl(String source, Scheme scheme, String host, int port, Optional<Login> login) {
  private static final Pattern FORM =
      Pattern.compile(
          "(?:(?<scheme>[A-Za-z][A-Za-z0-9+.-]*)://)?+"
              + "(?:(?<user>[^:]*)(?::(?<password>.*))?@)?"
              + "(?<host>\\[[^]]+]|[^:/?#@]+)(?::(?<port>[0-9]{1,5})?)?(?:[/?#].*)?");

  enum Scheme {
    HTTP(80),
    HTTPS(443),
    SOCKS5(1080);

    private final int defaultPort;

    Scheme(int defaultPort) {
      this.defaultPort = defaultPort;
    }
  }

  /** Some proxies take a token as the user name, so that is hidden too. */
  record Login(Sensitive user, Sensitive password) {}

  /** Throws an IllegalArgumentException that is meant for the user, and quotes none of the text. */
  static ProxyUrl parse(String source, String text) {
    return read(source, text.strip())
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "The proxy in "
                        + source
                        + " is not valid. Write it as http://proxy.example.org:3128, with https://"
                        + " or socks5:// if need be, and percent-encode a user name and"
                        + " password."));
  }

  private static Optional<ProxyUrl> read(String source, String text) {
    Matcher parts = FORM.matcher(text);
    if (!parts.matches()) {
      return Optional.empty();
    }
    try {
      Scheme scheme = scheme(requireNonNullElse(parts.group("scheme"), "http"));
      String port = parts.group("port");
      HttpUrl checked =
          new HttpUrl.Builder()
              .scheme("http")
              .host(parts.group("host"))
              .port(port == null ? scheme.defaultPort : Integer.parseInt(port))
              .build();
      Optional<Login> login =
          Optional.ofNullable(parts.group("user"))
              .map(user -> new Login(decode(user), decode(parts.group("password"))));
      return Optional.of(new ProxyUrl(source, scheme, checked.host(), checked.port(), login));
    } catch (IllegalArgumentException e) {
      // Its message may hold a piece of the password.
      return Optional.empty();
    }
  }

  private static Scheme scheme(String text) {
    // Either way the proxy resolves the server's name.
    return text.equalsIgnoreCase("socks5h")
        ? Scheme.SOCKS5
        : Scheme.valueOf(text.toUpperCase(Locale.ROOT));
  }

  private static Sensitive decode(@Nullable String text) {
    // A plus is a space only in a form.
    return new Sensitive(
        URLDecoder.decode(requireNonNullElse(text, "").replace("+", "%2B"), UTF_8));
  }
}
