/** What a worker reports to. Not API. */
@NullMarked
package dev.homeward.monitoring.internal;

import org.jspecify.annotations.NullMarked;
