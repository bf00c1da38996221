package dev.matrixops.faults;

import dev.matrixops.fixture.Exchange;
import dev.matrixops.fixture.Fault;

/** A 429 for a write that was saved all the same, wherever Synapse could give one. */
public final class LateLimit implements Fault {
  @Override
  public void apply(Exchange exchange) {
    // Synapse consults its login limiters before it makes a token, and the operator relies on that.
    if (!exchange.call().path().endsWith("/login")) {
      exchange.forward();
    }
    Fault.matrixError(429, "M_LIMIT_EXCEEDED", "Too Many Requests").apply(exchange);
  }
}
