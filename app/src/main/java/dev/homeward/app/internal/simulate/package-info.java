/** The simulate command. */
@NullMarked
package dev.homeward.app.internal.simulate;

import org.jspecify.annotations.NullMarked;
