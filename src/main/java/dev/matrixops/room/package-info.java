/** A room as Synapse shows it; data only. This is no API; imports only {@code account}. */
@NullMarked
package dev.matrixops.room;

import org.jspecify.annotations.NullMarked;
