/** Input files, told apart by content: events, recordings and graphs. */
@NullMarked
package dev.homeward.ingest.internal.files;

import org.jspecify.annotations.NullMarked;
