/**
 * The one plan for a MatrixUser: account, credentials, avatar and rooms, in order. Start at {@link
 * dev.matrixops.plan.user.UserPlanner}. No I/O and no clock. This is no API; imports the rest of
 * {@code plan}, and what that imports.
 */
@NullMarked
package dev.matrixops.plan.user;

import org.jspecify.annotations.NullMarked;
