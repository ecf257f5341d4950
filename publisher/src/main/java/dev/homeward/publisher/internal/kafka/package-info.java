/** Publishing to Kafka: what a step sends, its transaction, and reading the saved state back. */
@NullMarked
package dev.homeward.publisher.internal.kafka;

import org.jspecify.annotations.NullMarked;
