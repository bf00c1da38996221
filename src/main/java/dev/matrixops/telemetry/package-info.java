/**
 * Metrics, probes, logs and the audit trail. Imports {@code account}, {@code api} and {@code
 * synapse}.
 */
@NullMarked
package dev.matrixops.telemetry;

import org.jspecify.annotations.NullMarked;
