package dev.matrixops.stack;

import com.unboundid.ldap.sdk.LDAPException;
import com.unboundid.ldap.sdk.LDAPInterface;
import com.unboundid.ldif.LDIFException;
import com.unboundid.ldif.LDIFReader;
import java.util.List;
import java.util.stream.Collectors;

/** Changes to an LDAP server, written as ldapmodify takes them. */
public final class Ldif {
  private Ldif() {}

  /** A record without a changetype is added. */
  public static void apply(LDAPInterface server, String records) {
    try {
      for (String record : records.strip().split("\n\n+")) {
        LDIFReader.decodeChangeRecord(true, record.split("\n")).processChange(server);
      }
    } catch (LDAPException | LDIFException e) {
      throw new StackFailure("The LDAP server refuses a change: " + e.getMessage());
    }
  }

  /** {@code operation} is add, delete or replace. Without values it is about all of them. */
  public static String modify(String dn, String operation, String attribute, String... values) {
    return "dn: %s\nchangetype: modify\n%s: %s\n%s\n"
        .formatted(dn, operation, attribute, lines(attribute, List.of(values)));
  }

  public static String delete(String dn) {
    return "dn: " + dn + "\nchangetype: delete\n\n";
  }

  public static String rename(String dn, String rdn) {
    return "dn: " + dn + "\nchangetype: modrdn\nnewrdn: " + rdn + "\ndeleteoldrdn: 1\n\n";
  }

  public static String lines(String attribute, List<String> values) {
    return values.stream()
        .map(value -> attribute + ": " + value + "\n")
        .collect(Collectors.joining());
  }
}
