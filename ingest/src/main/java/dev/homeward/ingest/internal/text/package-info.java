/** Files as people save them, compressed or not and in any Unicode encoding, to UTF-8 lines. */
@NullMarked
package dev.homeward.ingest.internal.text;

import org.jspecify.annotations.NullMarked;
