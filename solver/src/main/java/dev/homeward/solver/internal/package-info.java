/** What Homeward's modules share about input: its limits, its origin and why it was refused. Not API. */
@NullMarked
package dev.homeward.solver.internal;

import org.jspecify.annotations.NullMarked;
