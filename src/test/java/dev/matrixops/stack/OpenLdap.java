package dev.matrixops.stack;

import com.unboundid.ldap.sdk.LDAPConnection;
import com.unboundid.ldap.sdk.LDAPException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import okhttp3.tls.HeldCertificate;

/** A real OpenLDAP for dc=example,dc=org. It keeps its ports and its data across restarts. */
public final class OpenLdap implements AutoCloseable {
  public static final String PEOPLE = "ou=people,dc=example,dc=org";
  public static final String GROUPS = "ou=groups,dc=example,dc=org";
  public static final String READER = "cn=reader,dc=example,dc=org";

  /** The usual limit for a plain search, which does not hold for one in pages. */
  private static final String PAGED =
      "sizelimit size.soft=500 size.hard=500 size.prtotal=unlimited";

  private static final Path PROGRAMS = Path.of("/usr/sbin");
  private static final String ADMIN = "cn=admin,dc=example,dc=org";
  private static final String CONFIG =
      """
      include /etc/ldap/schema/core.schema
      include /etc/ldap/schema/cosine.schema
      include /etc/ldap/schema/nis.schema
      include /etc/ldap/schema/inetorgperson.schema
      modulepath /usr/lib/ldap
      moduleload back_mdb
      moduleload ppolicy
      TLSCertificateFile certificate.pem
      TLSCertificateKeyFile key.pem
      database monitor
      database mdb
      suffix dc=example,dc=org
      rootdn %s
      rootpw %s
      directory .
      maxsize 1073741824
      dbnosync
      index objectClass eq
      %s
      %s
      access to attrs=userPassword by anonymous auth
      access to * by users read
      overlay ppolicy
      """;
  private static final String TREE =
      """
      dn: dc=example,dc=org
      objectClass: domain

      dn: ou=people,dc=example,dc=org
      objectClass: organizationalUnit

      dn: ou=groups,dc=example,dc=org
      objectClass: organizationalUnit

      dn: cn=reader,dc=example,dc=org
      objectClass: person
      sn: reader
      userPassword: %s
      """;

  private final int port = Loopback.freePort();
  private final int tlsPort = Loopback.freePort();
  private final String adminPassword = UUID.randomUUID().toString();
  private final String readerPassword = UUID.randomUUID().toString();
  private final Scratch files = Scratch.create();
  private Daemon daemon;

  private OpenLdap() {}

  public static OpenLdap start() {
    return start(new HeldCertificate.Builder());
  }

  public static OpenLdap start(HeldCertificate.Builder identity) {
    // Debian's slapd cannot read an elliptic key as Java writes it.
    HeldCertificate certificate = identity.rsa2048().build();
    if (!Files.isExecutable(PROGRAMS.resolve("slapd"))) {
      Tools.tryApt("slapd");
    }
    if (!Files.isExecutable(PROGRAMS.resolve("slapd"))) {
      throw new StackFailure("OpenLDAP is missing. Install Debian's or Ubuntu's package slapd.");
    }
    OpenLdap server = new OpenLdap();
    server.files.write("certificate.pem", certificate.certificatePem());
    server.files.write("key.pem", certificate.privateKeyPkcs8Pem());
    server.restart("");
    server.apply(TREE.formatted(server.readerPassword));
    return server;
  }

  public static String dn(String uid) {
    return "uid=" + uid + "," + PEOPLE;
  }

  public static String groupDn(String name) {
    return "cn=" + name + "," + GROUPS;
  }

  /** The LDIF of a person, who has the address UID@example.org. */
  public static String person(String uid, String name) {
    return "dn: %s\nobjectClass: inetOrgPerson\ncn: %s\nsn: %2$s\nmail: %s@example.org\n\n"
        .formatted(dn(uid), name, uid);
  }

  /** The LDIF of a group. It has the reader too, as the schema demands one member. */
  public static String group(String name, List<String> memberDns) {
    return "dn: %s\nobjectClass: groupOfNames\nmember: %s\n%s\n"
        .formatted(groupDn(name), READER, Ldif.lines("member", memberDns));
  }

  /** The LDIF with which an admin locks a person for good, or lifts that. */
  public static String disabled(String uid, boolean disabled) {
    return Ldif.modify(
        dn(uid),
        "replace",
        "pwdAccountLockedTime",
        disabled ? new String[] {"000001010000Z"} : new String[0]);
  }

  /** {@code settings} are lines of slapd.conf, which go before the usual rights. */
  public void restart(String settings) {
    stop();
    files.write("slapd.conf", CONFIG.formatted(ADMIN, adminPassword, PAGED, settings));
    daemon =
        Command.of(
                PROGRAMS.resolve("slapd"),
                "-d",
                "none",
                "-f",
                "slapd.conf",
                "-h",
                url() + " " + tlsUrl())
            .in(files.path())
            .start("slapd-" + port)
            .awaitReady(() -> Loopback.accepts(Loopback.HOST, port));
  }

  public void stop() {
    if (daemon != null) {
      daemon.stop();
    }
  }

  public String url() {
    return "ldap://" + Loopback.HOST + ":" + port;
  }

  public String tlsUrl() {
    return "ldaps://" + Loopback.HOST + ":" + tlsPort;
  }

  /** The password that {@link #READER} has at first. */
  public String readerPassword() {
    return readerPassword;
  }

  public void apply(String ldif) {
    try (LDAPConnection admin = connect()) {
      Ldif.apply(admin, ldif);
    }
  }

  public String attribute(String dn, String name) {
    try (LDAPConnection admin = connect()) {
      return admin.getEntry(dn, name).getAttributeValue(name);
    } catch (LDAPException e) {
      throw new StackFailure(e.getMessage());
    }
  }

  /** How many searches it has answered. Each page is one, and so is each call of this. */
  public long searches() {
    return Long.parseLong(attribute("cn=Search,cn=Operations,cn=Monitor", "monitorOpCompleted"));
  }

  /** All entries, as slapcat exports them. */
  public String export() {
    return Command.of(PROGRAMS.resolve("slapcat"), "-f", "slapd.conf")
        .in(files.path())
        .run()
        .orFail();
  }

  @Override
  public void close() {
    daemon.kill();
    files.close();
  }

  private LDAPConnection connect() {
    try {
      return new LDAPConnection(Loopback.HOST, port, ADMIN, adminPassword);
    } catch (LDAPException e) {
      throw new StackFailure(e.getMessage());
    }
  }
}
