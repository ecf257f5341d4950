/** JMH benchmarks of the solver's steps. */
@NullMarked
package dev.homeward.bench.internal.micro;

import org.jspecify.annotations.NullMarked;
