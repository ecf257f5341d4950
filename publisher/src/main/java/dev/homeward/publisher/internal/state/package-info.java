/** The format of the saved state in the compacted state topic. */
@NullMarked
package dev.homeward.publisher.internal.state;

import org.jspecify.annotations.NullMarked;
