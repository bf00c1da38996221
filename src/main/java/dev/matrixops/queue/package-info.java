/**
 * Decides which resource is worked on next, and when a failed one is tried again. Imports no other
 * package of ours.
 */
@NullMarked
package dev.matrixops.queue;

import org.jspecify.annotations.NullMarked;
