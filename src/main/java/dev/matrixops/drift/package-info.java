/**
 * Finds what was changed behind the operator's back: the sweep, the schedule of full checks, and
 * fights over a field. Imports {@code account}, {@code api} and {@code synapse}.
 */
@NullMarked
package dev.matrixops.drift;

import org.jspecify.annotations.NullMarked;
