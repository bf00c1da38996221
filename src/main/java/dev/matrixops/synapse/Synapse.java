package dev.matrixops.synapse;

import dev.matrixops.account.PlainText;
import dev.matrixops.account.Sensitive;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** One homeserver as one token sees it. Every request may throw a {@link SynapseException}. */
public final class Synapse {
  private final Transport transport;

  private Synapse(Transport transport) {
    this.transport = transport;
  }

  /** A client with no token yet. */
  public static Synapse at(Endpoint endpoint) {
    return new Synapse(
        new Transport(endpoint, Optional.empty(), exchange -> {}, () -> {}, Optional.empty()));
  }

  /** The same client with this token, less any padding or byte-order mark. */
  public Synapse as(Sensitive token) {
    String text = PlainText.strip(token.reveal().replace("\uFEFF", ""));
    // OkHttp would quote a malformed header value in its exception.
    if (!Sensitive.isToken(text)) {
      throw new SynapseException(
          new SynapseFailure.Unauthorized(
              "M_MISSING_TOKEN",
              "The token is empty or holds a space or special character. Store the bare access"
                  + " token."));
    }
    return new Synapse(
        new Transport(
            transport.endpoint(),
            Optional.of(new Sensitive(text)),
            transport.listener(),
            transport.fence(),
            transport.impatient()));
  }

  /** The same client without its token. */
  public Synapse anonymous() {
    return new Synapse(
        new Transport(
            transport.endpoint(),
            Optional.empty(),
            transport.listener(),
            transport.fence(),
            transport.impatient()));
  }

  /** The same client, which also tells this listener of each request. */
  public Synapse observedBy(Consumer<Exchange> listener) {
    return new Synapse(
        new Transport(
            transport.endpoint(),
            transport.token(),
            transport.listener().andThen(listener),
            transport.fence(),
            transport.impatient()));
  }

  /**
   * The same client, which runs this check right before each write. The check throws to stop it.
   */
  public Synapse fencedBy(Runnable fence) {
    return new Synapse(
        new Transport(
            transport.endpoint(),
            transport.token(),
            transport.listener(),
            fence,
            transport.impatient()));
  }

  /**
   * The same client, which does not queue behind slow requests, but fails as {@link
   * SynapseFailure.Busy}. It abandons its own slow request about rooms, media, a profile or the
   * list once this is true.
   */
  public Synapse abandoningIf(BooleanSupplier impatient) {
    return new Synapse(
        new Transport(
            transport.endpoint(),
            transport.token(),
            transport.listener(),
            transport.fence(),
            Optional.of(impatient)));
  }

  /** The canonical URL. */
  public String url() {
    return transport.endpoint().url();
  }

  /** Checks that this is the admin API of a supported Synapse, and the token an admin's. */
  public Server handshake() {
    return new Handshake(transport).perform();
  }

  public Accounts accounts() {
    return new Accounts(transport);
  }

  public AccountList list() {
    return new AccountList(transport);
  }

  public Ratelimits ratelimits() {
    return new Ratelimits(transport);
  }

  public Devices devices() {
    return new Devices(transport);
  }

  public Keys keys() {
    return new Keys(transport);
  }

  public Media media() {
    return new Media(transport);
  }

  public Activity activity() {
    return new Activity(transport);
  }

  public Rooms rooms() {
    return new Rooms(transport);
  }

  public RoomDirectory directory() {
    return new RoomDirectory(transport);
  }

  public Pushers pushers() {
    return new Pushers(transport);
  }

  public Usernames usernames() {
    return new Usernames(transport);
  }

  public Sessions sessions() {
    return new Sessions(transport);
  }
}
