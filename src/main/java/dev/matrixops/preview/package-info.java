/**
 * The plan command: asks the operator's planners what applying manifests would do, and words the
 * answer. It decides nothing about an account itself, and never writes.
 */
@NullMarked
package dev.matrixops.preview;

import org.jspecify.annotations.NullMarked;
