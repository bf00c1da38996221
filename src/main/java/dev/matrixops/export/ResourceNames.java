package dev.matrixops.export;

import dev.matrixops.account.UserId;
import java.text.Normalizer;
import java.util.Locale;
import java.util.regex.Pattern;
import okio.ByteString;

/** Names a resource, and its file, after an account. No other account has any bearing on it. */
final class ResourceNames {
  /** Tools copy a name into a label, which can be no longer than this. */
  private static final int LONGEST = 63;

  private static final int DIGITS = 16;
  private static final Pattern VALID =
      Pattern.compile("[a-z0-9]([-a-z0-9]*[a-z0-9])?(\\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*");

  /** Names that we derive, and those of files that mean something to kustomize or Windows. */
  private static final Pattern RESERVED =
      Pattern.compile(
          ".*--[0-9a-f]{" + DIGITS + "}|(kustomization|con|prn|aux|nul|com\\d|lpt\\d)(\\..*)?");

  private ResourceNames() {}

  /** The localpart where that is a valid name; else what is readable of it, and a digest. */
  static String of(UserId id) {
    String localpart = id.localpart();
    if (localpart.length() <= LONGEST
        && VALID.matcher(localpart).matches()
        && !RESERVED.matcher(localpart).matches()) {
      return localpart;
    }
    String words =
        Normalizer.normalize(localpart, Normalizer.Form.NFKD)
            .toLowerCase(Locale.ROOT)
            .replaceAll("\\p{M}", "")
            .replaceAll("[^a-z0-9]+", " ")
            .strip();
    String readable = words.substring(0, Math.min(words.length(), LONGEST - DIGITS - 2)).strip();
    return (readable.isEmpty() ? "user" : readable.replace(' ', '-'))
        + "--"
        + ByteString.encodeUtf8(localpart).sha256().hex().substring(0, DIGITS);
  }
}
