package dev.matrixops.api;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;

/** A batch of removals that the homeserver's limit stopped. */
public record RemovalHold(
    @JsonPropertyDescription("A digest of what was asked for. An approval covers nothing else.")
        String batch,
    @JsonPropertyDescription(
            "The homeserver's latest approval at the time. A later one releases the hold.")
        String approval) {}
