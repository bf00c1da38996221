/** What hack/release runs: it makes the files of a release, and pushes its image and its chart. */
package dev.matrixops.hack.release;
