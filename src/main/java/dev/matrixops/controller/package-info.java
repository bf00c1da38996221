/**
 * The reconcilers: read, plan, execute, report. {@link dev.matrixops.controller.MatrixOperator}
 * wires them; nothing but {@code cli} imports this package.
 */
@NullMarked
package dev.matrixops.controller;

import org.jspecify.annotations.NullMarked;
