/** Names the fields of a status, with their types. This is no API; imports only {@code api}. */
@NullMarked
package dev.matrixops.status;

import org.jspecify.annotations.NullMarked;
