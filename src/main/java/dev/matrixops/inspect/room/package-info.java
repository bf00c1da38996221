/** The work of the inspect command for a room: who is in it, and why. It is no API. */
@NullMarked
package dev.matrixops.inspect.room;

import org.jspecify.annotations.NullMarked;
