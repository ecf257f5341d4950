/** Tables of poses in CSV: true poses, and those of an earlier run. */
@NullMarked
package dev.homeward.ingest.internal.tables;

import org.jspecify.annotations.NullMarked;
