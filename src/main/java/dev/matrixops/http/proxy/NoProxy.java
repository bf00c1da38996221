package dev.matrixops.http.proxy;

import java.net.InetAddress;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import okhttp3.HttpUrl;

/** Reads NO_PROXY. An entry that makes no sense matches nothing, and spoils no other. */
final class NoProxy {
  private static final Pattern WITH_PORT = Pattern.compile("(?:\\[(.*)]|([^:]*)):([^:]*)");

  private NoProxy() {}

  static boolean covers(String list, HttpUrl server) {
    return Stream.of(list.split(",", -1))
        .map(entry -> entry.strip().toLowerCase(Locale.ROOT))
        .anyMatch(entry -> entry.equals("*") || matches(entry, server));
  }

  private static boolean matches(String entry, HttpUrl server) {
    Optional<InetAddress> address = IpAddresses.parse(server.host());
    if (entry.contains("/")) {
      return address.filter(ip -> IpAddresses.isInRange(ip, entry)).isPresent();
    }
    String host = entry;
    Matcher parts = WITH_PORT.matcher(entry);
    if (parts.matches()) {
      host = parts.group(1) == null ? parts.group(2) : parts.group(1);
      String port = parts.group(3);
      if (!port.isEmpty() && !port.equals(Integer.toString(server.port()))) {
        return false;
      }
    }
    return address.isPresent()
        ? address.equals(IpAddresses.parse(host))
        : isInDomain(server.host(), host);
  }

  /** A leading "." or "*." leaves the domain itself out. */
  private static boolean isInDomain(String host, String entry) {
    String domain = entry.replaceFirst("^\\*?\\.", "");
    String ascii = ascii(domain);
    return !entry.isEmpty()
        && (host.endsWith("." + ascii) || (domain.equals(entry) && host.equals(ascii)));
  }

  /** An international name, spelt as it is in the server's URL. */
  private static String ascii(String domain) {
    if (domain.chars().allMatch(letter -> letter < 0x80)) {
      return domain;
    }
    try {
      return new HttpUrl.Builder().scheme("http").host(domain).build().host();
    } catch (IllegalArgumentException e) {
      return domain;
    }
  }
}
