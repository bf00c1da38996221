/** What hack/pod runs: a cluster with one real node, and the chart's Pod on it. */
package dev.matrixops.hack.pod;
