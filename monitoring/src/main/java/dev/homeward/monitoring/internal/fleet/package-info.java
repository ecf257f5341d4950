/** The little that is kept about each map: how it fares, and why. */
@NullMarked
package dev.homeward.monitoring.internal.fleet;

import org.jspecify.annotations.NullMarked;
