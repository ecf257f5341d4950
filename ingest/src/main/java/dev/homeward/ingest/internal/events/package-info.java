/** JSON to checked events, and to the marks of a recording. */
@NullMarked
package dev.homeward.ingest.internal.events;

import org.jspecify.annotations.NullMarked;
