/**
 * The client of Matrix Authentication Service's admin API. It knows nothing of Kubernetes, and
 * fails as the Synapse client does. This is no API; imports {@code account}, {@code http} and
 * {@code synapse}.
 */
@NullMarked
package dev.matrixops.authority.mas.client;

import org.jspecify.annotations.NullMarked;
