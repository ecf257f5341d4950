/** Copies of whole maps, made on demand by the threads that own them. */
@NullMarked
package dev.homeward.monitoring.internal.views;

import org.jspecify.annotations.NullMarked;
