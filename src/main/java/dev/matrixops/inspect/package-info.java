/**
 * The inspect command: gathers all that Synapse and the cluster know about one account. Never
 * writes.
 */
@NullMarked
package dev.matrixops.inspect;

import org.jspecify.annotations.NullMarked;
