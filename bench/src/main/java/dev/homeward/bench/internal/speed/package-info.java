/** Time and memory of the estimator on whole inputs. */
@NullMarked
package dev.homeward.bench.internal.speed;

import org.jspecify.annotations.NullMarked;
