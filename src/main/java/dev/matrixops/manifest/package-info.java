/**
 * Reads manifests as kubectl does, checks them against the CRDs as the API server does, and writes
 * them so that both read them back. Imports {@code account} and {@code api}.
 */
@NullMarked
package dev.matrixops.manifest;

import org.jspecify.annotations.NullMarked;
