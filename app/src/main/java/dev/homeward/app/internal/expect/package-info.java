/** replay --expect: one output folder held against another. */
@NullMarked
package dev.homeward.app.internal.expect;

import org.jspecify.annotations.NullMarked;
