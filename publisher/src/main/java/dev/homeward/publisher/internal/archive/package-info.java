/** Everything that a run has published, kept outside the heap until its files are written. */
@NullMarked
package dev.homeward.publisher.internal.archive;

import org.jspecify.annotations.NullMarked;
