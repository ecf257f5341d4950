package dev.homeward.app.internal.expect;

import dev.homeward.app.internal.cli.Words;
import dev.homeward.solver.Pose2;
import java.util.function.Supplier;

/** Holds poses against the tolerances, and keeps the one that is furthest out. */
record PoseCheck(Check check, Tolerances tolerances) {
    /** Names a pose of a run. */
    record Name(String map, String robot, long id) {
        @Override
        public String toString() {
            return "pose " + id + " of '" + robot + "'" + (map.equals(robot) ? "" : " in map '" + map + "'");
        }
    }

    /** {@code slack} is added to both tolerances. A radian weighs like a metre in finding the worst. */
    void compare(Pose2 expected, Pose2 actual, double slack, Supplier<String> where) {
        double metres = Math.hypot(actual.x() - expected.x(), actual.y() - expected.y());
        double radians = Math.abs(Pose2.wrap(actual.theta() - expected.theta()));
        if (metres > tolerances.metres + slack || radians > tolerances.radians + slack) {
            check.differs(
                    Math.max(metres, radians),
                    () -> where.get() + " is off by " + Words.significant(metres, 3) + " m and "
                            + Words.significant(radians, 3) + " rad");
        }
    }

    void alone(String where, boolean wasExpected) {
        check.differs(Double.POSITIVE_INFINITY, () -> where + (wasExpected ? " is missing" : " is new"));
    }
}
