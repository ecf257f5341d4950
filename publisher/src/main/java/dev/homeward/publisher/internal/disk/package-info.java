/** Writing beside a target and swapping at the end, so that a failure destroys nothing. */
@NullMarked
package dev.homeward.publisher.internal.disk;

import org.jspecify.annotations.NullMarked;
