package dev.matrixops.stack;

import dev.matrixops.stack.fakemas.FakeMas;
import java.nio.file.Path;

/**
 * Matrix Authentication Service: the real one if the variable {@code MAS_HOME} names an unpacked
 * release, and else a fake. It keeps its ports and its data across restarts.
 */
public interface MasServer extends AutoCloseable {
  static MasServer launch(MasSetup setup) {
    String home = System.getenv().getOrDefault("MAS_HOME", "");
    MasServer mas = home.isEmpty() ? new FakeMas() : new RealMas(Path.of(home).toAbsolutePath());
    try {
      mas.start(setup);
      return mas;
    } catch (RuntimeException e) {
      mas.close();
      throw e;
    }
  }

  void start(MasSetup setup);

  void stop();

  /**
   * Chooses the database for the next start. A new name is an empty one; the first is "postgres".
   */
  void useDatabase(String name);

  /** What it was last started with. */
  MasSetup setup();

  /** A listener with every resource that the operator and Synapse need. */
  String url();

  /** A listener without {@code adminapi}. */
  String publicUrl();

  /**
   * Stores a browser session, and two that began in it: an OAuth session with this scope, and a
   * compatibility session on the device SSO.
   */
  void signIn(String username, String scope);

  /** Stores one of Synapse's own tokens as a compatibility session, as syn2mas did a day ago. */
  void carryOver(String username, String deviceId, String token, boolean admin);

  /** Stores the users PREFIX1 to PREFIXcount, each with an email, and does not tell Synapse. */
  void seed(String prefix, int count);

  @Override
  void close();
}
