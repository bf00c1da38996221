package dev.matrixops.hack.benchmark;

import dev.matrixops.fixture.Exchange;
import dev.matrixops.stack.Reply;

/**
 * The course of one lock, as the proxy before Synapse sees it. The times are in milliseconds, and
 * are infinite or not a number until the account is locked.
 */
final class LockTimer {
  private final String name;
  private final long start = System.nanoTime();
  private double accepted = Double.POSITIVE_INFINITY;
  private double firstRequest = Double.POSITIVE_INFINITY;
  private double locked = Double.POSITIVE_INFINITY;
  private double inSynapse;

  /** Create it just before the change is sent to Kubernetes. */
  LockTimer(String name) {
    this.name = name;
  }

  String name() {
    return name;
  }

  /** Passes on one of the operator's requests for this account. */
  void forward(Exchange exchange) {
    double sent = now();
    Reply reply = exchange.forward();
    boolean locks =
        exchange.call().method().equals("PUT")
            && reply.isOk()
            && reply.json().path("locked").asBoolean();
    note(sent, now(), locks);
    exchange.send(reply);
  }

  synchronized void noteAccepted() {
    accepted = now();
  }

  synchronized boolean isLocked() {
    return Double.isFinite(locked);
  }

  synchronized double total() {
    return locked;
  }

  synchronized double untilAccepted() {
    return accepted;
  }

  synchronized double untilFirstRequest() {
    return firstRequest;
  }

  synchronized double afterFirstRequest() {
    return locked - firstRequest;
  }

  synchronized double inSynapse() {
    return inSynapse;
  }

  private synchronized void note(double sent, double answered, boolean locks) {
    if (isLocked()) {
      return;
    }
    firstRequest = Math.min(firstRequest, sent);
    inSynapse += answered - sent;
    if (locks) {
      locked = answered;
    }
  }

  private double now() {
    return (System.nanoTime() - start) / 1e6;
  }
}
