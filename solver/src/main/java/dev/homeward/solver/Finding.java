package dev.homeward.solver;

import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;

/** What is wrong with a map's input. It lasts until its cause is gone. Later releases may add methods and kinds. */
public interface Finding {
    enum Kind {
        /** From some time on, a landmark is elsewhere. */
        LANDMARK_MOVED,
        /** One name, two places. */
        LANDMARK_TWINS,
        /** The measurements contradict a survey, or a pose that is held. */
        SURVEY_WRONG,
        /** A robot's priors are offset, frozen, wild or in another frame. */
        FIXES_WRONG,
        /** Some of a robot's closures, homing or sightings disagree with the rest. */
        LINKS_WRONG,
        /** One step of odometry is wrong. */
        SLIP,
        /** A robot has a {@link SteadyError} that moves its poses noticeably. */
        MISCALIBRATED,
        /** Two explanations fit about as well, so neither is mended. */
        AMBIGUOUS,
        /** All closures that close some loop are discounted. */
        LOOP_IGNORED,
        /** Most of a robot's newest measurements disagree with the map. */
        LOST,
        /** A kind of reading is much noisier than stated. */
        POOR_FIT,
        /** Degrees, latitude and longitude as metres, swapped axes, or mixed datums. */
        UNITS,
        /** The map's shape hangs on one closure. */
        HINGE,
        /** A landmark has no place, or an earlier stretch is untied. */
        UNPLACED;

        /** As it appears in updates and files. */
        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    Kind kind();

    String map();

    /** The evidence and the remedy, for a person to read. Its wording may change. */
    String message();

    /** Whether the estimate has allowed for it. */
    boolean mended();

    Optional<String> robot();

    Optional<String> landmark();

    /** The id of the first of the robot's poses that it concerns. */
    OptionalLong first();

    OptionalLong last();

    /** Where it is, in the map's frame when it was last judged. For a landmark that is its new place. */
    OptionalDouble x();

    OptionalDouble y();
}
