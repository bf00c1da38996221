/**
 * The import command: turns a list of people, as another tool saved it, into manifests. This is no
 * API; it also lends its rules to directories. Imports {@code account}, {@code api}, {@code bulk},
 * {@code directory}, {@code export}, {@code manifest} and {@code plan}.
 */
@NullMarked
package dev.matrixops.importer;

import org.jspecify.annotations.NullMarked;
