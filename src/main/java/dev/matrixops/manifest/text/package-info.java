/** Tells how a file's text is encoded. This is no API, and imports no other package of ours. */
@NullMarked
package dev.matrixops.manifest.text;

import org.jspecify.annotations.NullMarked;
