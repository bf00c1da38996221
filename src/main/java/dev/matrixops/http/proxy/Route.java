package dev.matrixops.http.proxy;

/** How requests get to one server. */
sealed interface Route {
  /** No proxy is named for it, which leaves the choice to the JVM's own properties. */
  record Unstated() implements Route {}

  /** A proxy is named, and this server is exempt. */
  record Direct() implements Route {}

  record Through(ProxyUrl proxy) implements Route {}
}
