/** Random sites, the invariants that each is held against, and the shrinking of one that breaks any. */
@NullMarked
package dev.homeward.bench.internal.sites;

import org.jspecify.annotations.NullMarked;
