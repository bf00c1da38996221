package dev.matrixops.account;

import java.time.Instant;
import java.util.Optional;

/** One of an account's devices. {@code name} is empty when it has none. */
public record Device(String id, String name, Optional<Instant> lastSeen, boolean dehydrated) {}
