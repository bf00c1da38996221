package dev.matrixops.directory;

import com.unboundid.ldap.sdk.LDAPConnection;
import com.unboundid.ldap.sdk.LDAPConnectionOptions;
import com.unboundid.ldap.sdk.LDAPException;
import com.unboundid.ldap.sdk.LDAPURL;
import com.unboundid.ldap.sdk.ResultCode;
import com.unboundid.ldap.sdk.extensions.StartTLSExtendedRequest;
import com.unboundid.util.ssl.SSLSocketVerifier;
import dev.matrixops.account.Sensitive;
import dev.matrixops.api.MatrixDirectorySpec.Ldap;
import dev.matrixops.api.Reason;
import dev.matrixops.http.Peer;
import dev.matrixops.plan.Refusal;
import java.util.Optional;
import javax.net.SocketFactory;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import okhttp3.OkHttpClient;

/** Connects to an LDAP server and binds. No password is sent before TLS has been checked. */
final class LdapConnections {
  private static final int CONNECT_MILLIS = 10_000;
  private static final int REPLY_MILLIS = 30_000;

  private LdapConnections() {}

  static LDAPConnection open(Ldap spec, Optional<Sensitive> password, Optional<String> caPem) {
    LDAPURL url = url(spec);
    boolean secure = url.getScheme().equals("ldaps");
    boolean upgrades = Boolean.TRUE.equals(spec.startTls());
    if (caPem.isPresent() && !secure && !upgrades) {
      throw new IllegalArgumentException(
          "spec.caSecretRef is set, but the connection would be in the clear. Use ldaps://, or add"
              + " startTls: true.");
    }
    LDAPConnectionOptions options = new LDAPConnectionOptions();
    options.setUseSynchronousMode(true);
    options.setConnectTimeoutMillis(CONNECT_MILLIS);
    options.setResponseTimeoutMillis(REPLY_MILLIS);
    options.setSSLSocketVerifier(new HostNameCheck());
    LDAPConnection connection =
        new LDAPConnection(secure ? tls(caPem) : SocketFactory.getDefault(), options);
    try {
      connection.connect(url.getHost(), url.getPort());
      if (upgrades) {
        startTls(connection, caPem);
      }
      if (spec.bindDn() != null) {
        connection.bind(spec.bindDn(), password.orElseThrow().reveal());
      }
      return connection;
    } catch (LDAPException e) {
      connection.close();
      throw LdapFailures.ofConnecting(e);
    } catch (RuntimeException e) {
      connection.close();
      throw e;
    }
  }

  private static void startTls(LDAPConnection connection, Optional<String> caPem)
      throws LDAPException {
    try {
      ResultCode answer =
          connection
              .processExtendedOperation(new StartTLSExtendedRequest(tls(caPem)))
              .getResultCode();
      if (!answer.equals(ResultCode.SUCCESS)) {
        throw new LDAPException(answer);
      }
    } catch (LDAPException e) {
      if (e.getResultCode().isClientSideResultCode()) {
        throw e;
      }
      throw new Refusal(
              Reason.REJECTED,
              "The LDAP server refuses StartTLS. Give it a certificate, or use its ldaps:// port.")
          .raise();
    }
  }

  private static LDAPURL url(Ldap spec) {
    try {
      return new LDAPURL(spec.url());
    } catch (LDAPException e) {
      throw new IllegalArgumentException(
          "spec.ldap.url is not valid. It should look like ldaps://ldap.example.org:636.", e);
    }
  }

  private static SSLSocketFactory tls(Optional<String> caPem) {
    return caPem
        .map(pem -> Peer.trusting(pem).sslSocketFactory())
        .orElseGet(() -> (SSLSocketFactory) SSLSocketFactory.getDefault());
  }

  /** The library's own check lets any certificate pass for a loopback address. */
  private static final class HostNameCheck extends SSLSocketVerifier {
    @Override
    public void verifySSLSocket(String host, int port, SSLSocket socket) throws LDAPException {
      try {
        if (!socket.getSession().isValid()) {
          throw new SSLException("No session");
        }
        if (!new OkHttpClient().hostnameVerifier().verify(host, socket.getSession())) {
          throw new SSLPeerUnverifiedException("Another host");
        }
      } catch (SSLException e) {
        throw new LDAPException(ResultCode.CONNECT_ERROR, e);
      }
    }
  }
}
