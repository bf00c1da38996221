/**
 * Passwords, access tokens, the operator's own admin, and the Secrets that hold them. Imports
 * {@code account}, {@code api}, {@code cluster}, {@code plan} and {@code synapse}.
 */
@NullMarked
package dev.matrixops.credentials;

import org.jspecify.annotations.NullMarked;
