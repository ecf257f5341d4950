/** The command line's entry point. */
@NullMarked
package dev.homeward.app;

import org.jspecify.annotations.NullMarked;
