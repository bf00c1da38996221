/**
 * An account's cross-signing keys and secret storage, in the formats of the Matrix specification.
 * The JDK does the cryptography. No I/O. This is no API; imports {@code account}.
 */
@NullMarked
package dev.matrixops.account.keys;

import org.jspecify.annotations.NullMarked;
