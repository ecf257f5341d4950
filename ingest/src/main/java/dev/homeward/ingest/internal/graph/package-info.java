/** g2o and TORO pose graphs to events, in pose order. */
@NullMarked
package dev.homeward.ingest.internal.graph;

import org.jspecify.annotations.NullMarked;
