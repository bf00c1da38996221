/**
 * The import command: turns a list of people, as another tool saved it, into manifests. This is no
 * API; imports {@code account}, {@code bulk}, {@code export} and {@code manifest}.
 */
@NullMarked
package dev.matrixops.importer;

import org.jspecify.annotations.NullMarked;
