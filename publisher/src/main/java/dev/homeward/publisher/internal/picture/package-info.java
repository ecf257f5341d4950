/** map.svg: odometry, corrected trajectories and links, to scale. */
@NullMarked
package dev.homeward.publisher.internal.picture;

import org.jspecify.annotations.NullMarked;
