package dev.matrixops.directory;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.unboundid.ldap.sdk.Attribute;
import com.unboundid.ldap.sdk.Entry;
import com.unboundid.ldap.sdk.LDAPException;
import com.unboundid.ldap.sdk.RDN;
import dev.matrixops.api.MatrixDirectorySpec.Attributes;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Says what the attributes of an LDAP entry mean, be it from a server or from an LDIF file. */
public record LdapSchema(Attributes stated) {
  static final String PEOPLE =
      "(|(objectClass=inetOrgPerson)(objectClass=nsPerson)(&(objectCategory=person)(objectClass=user)))";
  static final String GROUPS =
      "(|(objectClass=groupOfNames)(objectClass=groupOfUniqueNames)(objectClass=posixGroup)(objectClass=group))";
  static final Attributes USUAL = new Attributes(null, null, null, null);

  private static final String ACCOUNT_CONTROL = "userAccountControl";
  private static final long ACCOUNT_DISABLED = 2;

  /** Any other time is a lockout after wrong passwords, which anybody can bring about. */
  private static final String LOCKED_BY_ADMIN = "000001010000Z";

  private static final Pattern GUID_ATTRIBUTE = Pattern.compile("(?i).*guid");
  private static final Pattern PRINTABLE = Pattern.compile("[^\\p{Cc}\\uFFFD]*");

  /** All that is asked of a server. No password is among it. */
  String[] wanted() {
    return Stream.of(
            stated.id(),
            stated.userId(),
            stated.displayName(),
            stated.email(),
            "entryUUID",
            "objectGUID",
            "uid",
            "sAMAccountName",
            "cn",
            "displayName",
            "mail",
            ACCOUNT_CONTROL,
            "nsAccountLock",
            "pwdAccountLockedTime")
        .filter(name -> name != null && !name.isEmpty())
        .distinct()
        .toArray(String[]::new);
  }

  /** The person, in no group yet. */
  DirectoryEntry person(Entry entry) {
    boolean active =
        entry.hasAttribute("objectGUID")
            || (entry.hasAttribute("sAMAccountName") && !entry.hasAttribute("entryUUID"));
    Long control = entry.getAttributeValueAsLong(ACCOUNT_CONTROL);
    return new DirectoryEntry(
        entry.getDN(),
        id(
            entry.getAttribute(
                requireNonNullElse(stated.id(), active ? "objectGUID" : "entryUUID"))),
        single(entry, requireNonNullElse(stated.userId(), active ? "sAMAccountName" : "uid")),
        single(
            entry,
            requireNonNullElse(
                stated.displayName(),
                active && entry.hasAttribute("displayName") ? "displayName" : "cn")),
        values(entry, requireNonNullElse(stated.email(), "mail")),
        (control != null && (control & ACCOUNT_DISABLED) != 0)
            || "true".equalsIgnoreCase(single(entry, "nsAccountLock"))
            || values(entry, "pwdAccountLockedTime").contains(LOCKED_BY_ADMIN),
        new TreeSet<>(),
        active && control == null
            ? Optional.of("has no readable userAccountControl, so it may be disabled")
            : Optional.empty());
  }

  /** A server may send several values in any order, so the choice does not depend on that. */
  static String single(Entry entry, String attribute) {
    List<String> values = values(entry, attribute);
    if (values.size() < 2) {
      return values.isEmpty() ? "" : values.get(0);
    }
    return values.stream()
        .min(
            Comparator.comparing((String value) -> !names(entry, attribute, value))
                .thenComparing(Comparator.naturalOrder()))
        .orElseThrow();
  }

  static List<String> values(Entry entry, String attribute) {
    String[] values = entry.getAttributeValues(attribute);
    return values == null ? List.of() : List.of(values);
  }

  private static boolean names(Entry entry, String attribute, String value) {
    try {
      RDN name = entry.getRDN();
      return name != null && name.hasAttributeValue(attribute, value);
    } catch (LDAPException e) {
      return false;
    }
  }

  private static String id(@Nullable Attribute attribute) {
    if (attribute == null || attribute.size() != 1) {
      return "";
    }
    byte[] bytes = attribute.getValueByteArray();
    if (bytes.length == 16 && GUID_ATTRIBUTE.matcher(attribute.getBaseName()).matches()) {
      // Microsoft stores the first three parts of a GUID with their low byte first.
      ByteBuffer guid = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
      long high =
          (long) guid.getInt() << 32
              | (guid.getShort() & 0xffffL) << 16
              | (guid.getShort() & 0xffffL);
      return new UUID(high, guid.order(ByteOrder.BIG_ENDIAN).getLong()).toString();
    }
    String text = new String(bytes, UTF_8);
    return PRINTABLE.matcher(text).matches() ? text : HexFormat.of().formatHex(bytes);
  }
}
