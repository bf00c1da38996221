/**
 * Reads the people and groups of LDAP and Keycloak, whole or not at all. This is no API; it imports
 * {@code account}, {@code api}, {@code http} and, for refusals, {@code plan}.
 */
@NullMarked
package dev.matrixops.directory;

import org.jspecify.annotations.NullMarked;
