/** The entry point and its subcommands. Nothing imports this package. */
@NullMarked
package dev.matrixops.cli;

import org.jspecify.annotations.NullMarked;
