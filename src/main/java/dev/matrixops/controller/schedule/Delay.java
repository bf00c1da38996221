package dev.matrixops.controller.schedule;

import java.time.Duration;

/**
 * What a resource waits for in a line.
 *
 * @param least the time before anybody in the line should try again
 * @param repeats whether the next one will probably have to wait as long again, as under a rate
 *     limit
 */
public record Delay(Duration least, boolean repeats) {}
