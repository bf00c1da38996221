/**
 * The values that describe a Matrix account, in the form in which they are compared. Imports no
 * other package of ours.
 */
@NullMarked
package dev.matrixops.account;

import org.jspecify.annotations.NullMarked;
