package dev.matrixops.http;

/** Puts what can go wrong with a request into the terms of one kind of server. */
public interface Dialect {
  /** As messages call the server. */
  String name();

  RuntimeException unreachable(String message);

  /** Classifies a reply that is not a success. */
  RuntimeException refused(ErrorReply reply);

  /** The reply cannot be this kind of server's. {@code finding} is the start of a sentence. */
  RuntimeException stranger(String finding);

  /** A request was not sent, or was abandoned, because its sort is slow. */
  RuntimeException busy(Workload workload);
}
