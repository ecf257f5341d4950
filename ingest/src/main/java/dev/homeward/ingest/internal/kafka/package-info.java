/** Reading the events topic: the group consumer, and the routing of each record to its map's partition. */
@NullMarked
package dev.homeward.ingest.internal.kafka;

import org.jspecify.annotations.NullMarked;
