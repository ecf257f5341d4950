/** The files of an output folder. */
@NullMarked
package dev.homeward.publisher.internal.files;

import org.jspecify.annotations.NullMarked;
