/** Input files, told apart by content: events, recordings, graphs and true poses. */
@NullMarked
package dev.homeward.ingest.internal.files;

import org.jspecify.annotations.NullMarked;
