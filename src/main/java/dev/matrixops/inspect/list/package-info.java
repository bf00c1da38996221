/** The work of the list command: one row for each account. It is no API. */
@NullMarked
package dev.matrixops.inspect.list;

import org.jspecify.annotations.NullMarked;
