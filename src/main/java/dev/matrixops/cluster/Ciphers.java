package dev.matrixops.cluster;

import java.util.Comparator;
import java.util.List;
import okhttp3.CipherSuite;
import okhttp3.ConnectionSpec;
import okhttp3.OkHttpClient;

/**
 * Offers the same TLS cipher suites with ChaCha20 first, which the API server then takes if it
 * allows it. The operator runs without Java's optimising compiler, and only that one uses the
 * processor's AES instructions, so AES-GCM costs it four times as much.
 */
final class Ciphers {
  private Ciphers() {}

  static void preferCheapest(OkHttpClient.Builder http) {
    http.connectionSpecs(http.build().connectionSpecs().stream().map(Ciphers::reorder).toList());
  }

  private static ConnectionSpec reorder(ConnectionSpec spec) {
    List<CipherSuite> suites = spec.cipherSuites();
    if (suites == null) {
      return spec;
    }
    return new ConnectionSpec.Builder(spec)
        .cipherSuites(
            suites.stream()
                .sorted(Comparator.comparing(suite -> !suite.javaName().contains("_CHACHA20_")))
                .toArray(CipherSuite[]::new))
        .build();
  }
}
