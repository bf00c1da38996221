/**
 * The three resource kinds and the names in their contract. Data only; imports no other package of
 * ours.
 */
@NullMarked
package dev.matrixops.api;

import org.jspecify.annotations.NullMarked;
