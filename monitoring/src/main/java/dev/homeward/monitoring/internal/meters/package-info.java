/** The Micrometer meters, and the last minutes of them for the dashboard. */
@NullMarked
package dev.homeward.monitoring.internal.meters;

import org.jspecify.annotations.NullMarked;
