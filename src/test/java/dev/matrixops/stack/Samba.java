package dev.matrixops.stack;

import com.unboundid.ldap.sdk.LDAPConnection;
import com.unboundid.ldap.sdk.LDAPException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import okhttp3.tls.HandshakeCertificates;
import okhttp3.tls.HeldCertificate;

/**
 * Samba as the Active Directory corp.example.org, with nothing but its LDAP server. That has fixed
 * ports, so it gets a loopback address of its own, and needs root.
 */
public final class Samba implements AutoCloseable {
  public static final String DOMAIN = "DC=corp,DC=example,DC=org";
  public static final String ADMIN = "Administrator@corp.example.org";

  private static final int TLS_PORT = 636;

  private final String host =
      "127.%d.%d.1"
          .formatted(
              ThreadLocalRandom.current().nextInt(1, 255),
              ThreadLocalRandom.current().nextInt(255));
  private final String password = "Aa1" + UUID.randomUUID();
  private final HeldCertificate certificate =
      new HeldCertificate.Builder().rsa2048().addSubjectAlternativeName(host).build();
  private final Scratch files = Scratch.create();
  private Daemon daemon;

  private Samba() {}

  public static boolean canRun() {
    return Tools.IS_ROOT && Command.isOnPath("apt-get");
  }

  public static Samba start() {
    if (!Files.isDirectory(Path.of("/usr/share/samba/setup")) || !Command.isOnPath("samba")) {
      Tools.tryApt("samba", "samba-ad-provision", "samba-dsdb-modules", "samba-vfs-modules");
    }
    Samba samba = new Samba();
    samba.provision();
    samba.daemon =
        Command.of("samba", "--interactive", "--model=single", "-s", samba.config())
            .start("samba-" + samba.host)
            .awaitReady(() -> Loopback.accepts(samba.host, TLS_PORT));
    return samba;
  }

  public String url(String scheme) {
    return scheme + "://" + host;
  }

  public String password() {
    return password;
  }

  public String caPem() {
    return certificate.certificatePem();
  }

  /** Runs samba-tool on the domain's own files, and returns what it prints. */
  public String tool(Object... arguments) {
    return Command.of("samba-tool", arguments, "-s", config()).run().orFail();
  }

  public void apply(String ldif) {
    var trust =
        new HandshakeCertificates.Builder()
            .addTrustedCertificate(certificate.certificate())
            .build();
    try (LDAPConnection admin =
        new LDAPConnection(trust.sslSocketFactory(), host, TLS_PORT, ADMIN, password)) {
      Ldif.apply(admin, ldif);
    } catch (LDAPException e) {
      throw new StackFailure(e.getMessage());
    }
  }

  @Override
  public void close() {
    daemon.kill();
    files.close();
  }

  private Path config() {
    return files.resolve("etc/smb.conf");
  }

  private void provision() {
    Path key = files.write("key.pem", certificate.privateKeyPkcs8Pem());
    Io.run(() -> Files.setPosixFilePermissions(key, PosixFilePermissions.fromString("rw-------")));
    Stream<String> options =
        Stream.of(
            "interfaces=" + host + "/8",
            "bind interfaces only=yes",
            "server services=ldap",
            "tls keyfile=" + key,
            "tls certfile=" + files.write("certificate.pem", caPem()),
            "tls cafile=",
            "pid directory=" + files.path(),
            "ncalrpc dir=" + files.resolve("ncalrpc"),
            "log file=" + files.resolve("log"));
    Command.of("samba-tool", "domain", "provision", "-s", "/dev/null", "--targetdir", files.path())
        .with("--realm=CORP.EXAMPLE.ORG", "--domain=CORP", "--host-name=dc", "--dns-backend=NONE")
        .with("--host-ip=" + Loopback.HOST, "--adminpass=" + password)
        .with(options.map(option -> "--option=" + option).toList())
        .atMost(Duration.ofMinutes(5))
        .run()
        .orFail();
  }
}
