/** Files through the estimator, without Kafka: the replay and solve commands. */
@NullMarked
package dev.homeward.app.internal.replay;

import org.jspecify.annotations.NullMarked;
