/** Events and updates as JSON: the same bytes in every locale and on every JDK. */
@NullMarked
package dev.homeward.publisher.internal.json;

import org.jspecify.annotations.NullMarked;
