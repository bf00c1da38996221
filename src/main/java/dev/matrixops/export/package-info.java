/**
 * The export command: turns existing accounts into manifests that match them. Never writes to
 * Synapse.
 */
@NullMarked
package dev.matrixops.export;

import org.jspecify.annotations.NullMarked;
