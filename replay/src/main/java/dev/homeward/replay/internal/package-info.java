/** What the parts of this module share. Nothing under this package is public API. */
@NullMarked
package dev.homeward.replay.internal;

import org.jspecify.annotations.NullMarked;
