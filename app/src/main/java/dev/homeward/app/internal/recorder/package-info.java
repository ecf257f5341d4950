/** Turning what the workers did into a recording. */
@NullMarked
package dev.homeward.app.internal.recorder;

import org.jspecify.annotations.NullMarked;
