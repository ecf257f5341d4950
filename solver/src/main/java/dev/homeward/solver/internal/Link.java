package dev.homeward.solver.internal;

import dev.homeward.solver.PoseId;
import java.util.Locale;

/**
 * A measurement, as people are shown it.
 *
 * @param weight from 0 to 1: what the robust loss leaves of it; 1 without {@code robust}
 */
public record Link(Kind kind, PoseId from, Target to, double weight) {
    /** Under this weight a measurement counts as discounted. For homing that is an error of about 5σ. */
    public static final double DISCOUNTED_BELOW = 0.25;

    public enum Kind {
        HOMING,
        CLOSURE,
        SIGHTING,
        PRIOR,
        /** Shown only when it is discounted. */
        ODOMETRY
    }

    /** What the pose was measured against. */
    public sealed interface Target {}

    public record ToPose(PoseId id) implements Target {}

    public record ToLandmark(String landmark) implements Target {}

    /** Where a prior says that the pose is. */
    public record ToPlace(double x, double y) implements Target {}

    /** A prior that gives no position. */
    public record ToFrame() implements Target {}

    public Link(Kind kind, PoseId from, PoseId to, double weight) {
        this(kind, from, new ToPose(to), weight);
    }

    public boolean discounted() {
        return weight < DISCOUNTED_BELOW;
    }

    public String describe() {
        String head = "the " + kind.name().toLowerCase(Locale.ROOT);
        if (to instanceof ToPose pose) {
            return head + " from " + from + " to "
                    + (pose.id().robot().equals(from.robot())
                            ? "pose " + pose.id().id()
                            : pose.id());
        }
        return to instanceof ToLandmark seen
                ? head + " of '" + seen.landmark() + "' from " + from
                : head + " on " + from;
    }
}
