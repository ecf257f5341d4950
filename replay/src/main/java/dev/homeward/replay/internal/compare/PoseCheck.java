package dev.homeward.replay.internal.compare;

import dev.homeward.replay.internal.Words;
import dev.homeward.solver.Pose2;
import java.math.BigDecimal;
import java.util.function.Supplier;

/** Holds poses, landmarks or their covariances against the tolerances, and keeps the one that is furthest out. */
record PoseCheck(Check check, Tolerances tolerances) {
    /** Names a pose or a landmark of a run. */
    record Name(String map, String robot, long id) {
        private static final long LANDMARK = -1;

        static Name ofLandmark(String map, String landmark) {
            return new Name(map, landmark, LANDMARK);
        }

        boolean isLandmark() {
            return id == LANDMARK;
        }

        @Override
        public String toString() {
            if (isLandmark()) {
                return "landmark '" + robot + "' of map '" + map + "'";
            }
            return "pose " + id + " of '" + robot + "'" + (map.equals(robot) ? "" : " in map '" + map + "'");
        }
    }

    /** {@code slack} is added to both tolerances.  A point's theta is NaN. */
    void compare(Pose2 expected, Pose2 actual, double slack, Supplier<String> where) {
        double metres = Math.hypot(actual.x() - expected.x(), actual.y() - expected.y());
        double radians = Double.isNaN(actual.theta()) ? 0 : Math.abs(Pose2.wrap(actual.theta() - expected.theta()));
        if (Double.isNaN(expected.theta()) != Double.isNaN(actual.theta())) {
            check.differs(() -> where.get() + " has a heading in one run only");
        } else if (metres > tolerances.metres() + slack || radians > tolerances.radians() + slack) {
            check.differs(
                    metres,
                    radians,
                    () -> where.get() + " is off by " + Words.significant(metres, 3) + " m and "
                            + Words.significant(radians, 3) + " rad");
        }
    }

    /** Each is an upper triangle, or empty if there is none. An entry's scale is that of its two axes. */
    void compareCovariances(double[] expected, double[] actual, Supplier<String> where) {
        if (expected.length != actual.length) {
            check.differs(() -> "that of " + where.get() + (actual.length == 0 ? " is missing" : " is new"));
            return;
        }
        int[] diagonal =
                expected.length == 6 ? new int[] {0, 3, 5} : expected.length == 3 ? new int[] {0, 2} : new int[0];
        double worst = 0;
        for (int row = 0; row < diagonal.length; row++) {
            for (int column = row; column < diagonal.length; column++) {
                int entry = diagonal[row] + column - row;
                double scale = Math.sqrt(expected[diagonal[row]]) * Math.sqrt(expected[diagonal[column]]);
                worst = actual[entry] == expected[entry]
                        ? worst
                        : Math.max(worst, Math.abs(actual[entry] - expected[entry]) / scale);
            }
        }
        double share = worst;
        if (!(share <= tolerances.covariance())) {
            check.differs(
                    share, () -> "that of " + where.get() + " is off by " + Words.significant(100 * share, 3) + " %");
        }
    }

    /** A time is the input's own, so it has no tolerance. NaN stands for none. */
    static void compareTimes(Check times, double expected, double actual, Supplier<String> where) {
        if (Double.compare(expected, actual) != 0) {
            times.differs(() -> where.get() + " has " + describe(actual) + ", not " + describe(expected));
        }
    }

    private static String describe(double time) {
        return Double.isFinite(time) ? "the time " + BigDecimal.valueOf(time).toPlainString() : "no time";
    }

    /** A cost near 0 is all rounding, so the scale is at least 1. */
    void compareCosts(double expected, double actual, Supplier<String> where) {
        double share = Math.abs(actual - expected) / Math.max(1, Math.abs(expected));
        if (share > Tolerances.ROUNDING && !tolerances.letPosesMove()) {
            check.differs(
                    share,
                    () -> where.get() + " costs " + Words.significant(actual, 8) + ", not "
                            + Words.significant(expected, 8));
        }
    }

    void alone(String where, boolean wasExpected) {
        check.differs(() -> where + (wasExpected ? " is missing" : " is new"));
    }
}
