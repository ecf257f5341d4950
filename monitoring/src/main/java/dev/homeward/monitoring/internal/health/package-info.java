/** Whether the worker is alive, and whether it is ready. */
@NullMarked
package dev.homeward.monitoring.internal.health;

import org.jspecify.annotations.NullMarked;
