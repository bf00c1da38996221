package dev.matrixops.http.proxy;

import java.math.BigInteger;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads addresses and ranges. Only literals reach {@link InetAddress}, so DNS is never asked. */
final class IpAddresses {
  private static final String OCTET = "(25[0-5]|2[0-4][0-9]|1[0-9][0-9]|[1-9]?[0-9])";
  private static final Pattern V4 = Pattern.compile(OCTET + "(\\." + OCTET + "){3}");
  private static final Pattern V6 = Pattern.compile("[0-9a-f]*:[0-9a-f:.]+");
  private static final Pattern RANGE = Pattern.compile("([^/]+)/([0-9]{1,3})");
  private static final int V6_BITS = 128;

  private IpAddresses() {}

  /** An IPv4 address in IPv6 spelling comes back as IPv4. */
  static Optional<InetAddress> parse(String text) {
    boolean v6 = V6.matcher(text).matches();
    if (!v6 && !V4.matcher(text).matches()) {
      return Optional.empty();
    }
    try {
      return Optional.of(InetAddress.getByName(v6 ? "[" + text + "]" : text));
    } catch (UnknownHostException e) {
      return Optional.empty();
    }
  }

  /** False as well when {@code cidr} is no range. */
  static boolean isInRange(InetAddress address, String cidr) {
    Matcher range = RANGE.matcher(cidr);
    if (!range.matches()) {
      return false;
    }
    byte[] bytes = address.getAddress();
    int bits = bytes.length * Byte.SIZE;
    int free = (cidr.contains(":") ? V6_BITS : bits) - Integer.parseInt(range.group(2));
    // Kubernetes allows leading zeros in a range, and reads them as decimal.
    return parse(range.group(1).replaceAll("(^|\\.)0+(?=[0-9])", "$1"))
        .map(InetAddress::getAddress)
        .filter(network -> network.length == bytes.length && free >= 0 && free <= bits)
        .filter(network -> prefix(network, free).equals(prefix(bytes, free)))
        .isPresent();
  }

  private static BigInteger prefix(byte[] address, int freeBits) {
    return new BigInteger(1, address).shiftRight(freeBits);
  }
}
