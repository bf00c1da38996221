/**
 * Chooses a forwarding proxy as kubectl does, and takes an HTTP client through it. This package is
 * no API: it may change in any release. Imports only {@code account}.
 */
@NullMarked
package dev.matrixops.http.proxy;

import org.jspecify.annotations.NullMarked;
