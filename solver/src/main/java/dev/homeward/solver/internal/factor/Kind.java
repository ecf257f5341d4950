package dev.homeward.solver.internal.factor;

import dev.homeward.solver.Event;
import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.newton.Loss;
import java.util.function.Function;

/**
 * What all measurements of one kind share.
 *
 * @param tag stands for it in saved state, so it never changes
 * @param robustLoss its loss in a robust map
 */
public record Kind(int tag, Role role, Loss robustLoss, Link.Kind shownAs, Function<EventWords.Reader, Event> reader) {
    /** What it does for a map. */
    public enum Role {
        /** From a robot's pose to its next. */
        STEP,
        /** Between any two poses. */
        LINK,
        SIGHTING,
        PRIOR,
        SURVEY,
        SUMMARY;

        /** It gives the map its shape, and is trusted until a finding says otherwise. */
        public boolean isBackbone() {
            return this == STEP || !isOfARobot();
        }

        public boolean isOfARobot() {
            return this != SURVEY && this != SUMMARY;
        }
    }
}
