package dev.matrixops.account;

/** An override of the message rate limit. A rate of 0 means no limit. */
public record Ratelimit(long messagesPerSecond, long burstCount) {}
