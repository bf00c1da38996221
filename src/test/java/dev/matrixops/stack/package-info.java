/**
 * Installs, starts and stops the real servers, for the demo, the tests, the soak and the benchmark.
 * It imports neither JUnit nor the operator's own code.
 */
package dev.matrixops.stack;
