/** The read-only HTTP server: metrics, health, API and dashboard. */
@NullMarked
package dev.homeward.monitoring.internal.http;

import org.jspecify.annotations.NullMarked;
