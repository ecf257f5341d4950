package dev.homeward.solver.internal.newton;

import dev.homeward.solver.Covariance;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.Reading;
import dev.homeward.solver.internal.Limits;

/**
 * The numbers of one measurement, as a row of a flat array. A term that is absent has weight 0.
 *
 * <p>For a motion, [[W, c], [cᵀ, k]] is the inverse of its covariance. Homing has no W or c, and keeps its bearing
 * in their place.
 */
public final class Row {
    public static final int LENGTH = 12;

    /** The measured turn (dtheta, or the compass) as a unit vector, and its weight k. */
    static final int TURN_COS = 0;

    static final int TURN_SIN = 1;
    static final int TURN_WEIGHT = 2;
    static final int DISTANCE = 3;
    static final int DISTANCE_WEIGHT = 4;

    static final int DX = 5;
    static final int DY = 6;
    static final int W_XX = 7;
    static final int W_XY = 8;
    static final int W_YY = 9;
    static final int C_X = 10;
    static final int C_Y = 11;

    static final int BEARING_COS = 5;
    static final int BEARING_SIN = 6;
    static final int BEARING_WEIGHT = 7;

    private Row() {}

    public static double[] of(Event.Odometry odometry) {
        Pose2 motion = odometry.motion();
        double[] row = of(motion, odometry.covariance());
        if (odometry.distanceSigma().isPresent()) {
            row[DISTANCE] = Math.sqrt(motion.x() * motion.x() + motion.y() * motion.y());
            row[DISTANCE_WEIGHT] = weight(odometry.distanceSigma().getAsDouble());
        }
        return row;
    }

    public static double[] of(Pose2 motion, Covariance covariance) {
        double[] row = new double[LENGTH];
        putDirection(row, TURN_COS, motion.theta());
        row[DX] = motion.x();
        row[DY] = motion.y();

        // Invert the correlation matrix and scale afterwards: nothing overflows, and an unknown axis drops out.
        double x = inverseSigma(Math.sqrt(covariance.xx()));
        double y = inverseSigma(Math.sqrt(covariance.yy()));
        double t = inverseSigma(Math.sqrt(covariance.tt()));
        double xy = correlation(covariance.xy(), x, y);
        double xt = correlation(covariance.xt(), x, t);
        double yt = correlation(covariance.yt(), y, t);
        double determinant = 1 + 2 * xy * xt * yt - xy * xy - xt * xt - yt * yt;
        row[W_XX] = x * x * (1 - yt * yt) / determinant;
        row[W_XY] = x * y * (xt * yt - xy) / determinant;
        row[W_YY] = y * y * (1 - xt * xt) / determinant;
        row[C_X] = x * t * (xy * yt - xt) / determinant;
        row[C_Y] = y * t * (xy * xt - yt) / determinant;
        row[TURN_WEIGHT] = t * t * (1 - xy * xy) / determinant;
        return row;
    }

    public static double[] of(Event.Homing homing) {
        double[] row = new double[LENGTH];
        Reading compass = homing.compass();
        if (compass != null) {
            putDirection(row, TURN_COS, compass.value());
            row[TURN_WEIGHT] = weight(compass.sigma());
        }
        Reading bearing = homing.bearing();
        if (bearing != null) {
            putDirection(row, BEARING_COS, bearing.value());
            row[BEARING_WEIGHT] = weight(bearing.sigma());
        }
        Reading distance = homing.distance();
        if (distance != null) {
            row[DISTANCE] = distance.value();
            row[DISTANCE_WEIGHT] = weight(distance.sigma());
        }
        return row;
    }

    /** What a motion's row measured. */
    public static Pose2 motion(double[] rows, int at) {
        return new Pose2(rows[at + DX], rows[at + DY], StrictMath.atan2(rows[at + TURN_SIN], rows[at + TURN_COS]));
    }

    /** Half the squared Mahalanobis distance of {@code actual} from the measured motion. */
    public static double costOfMotion(double[] rows, int at, Pose2 actual) {
        Pose2 measured = motion(rows, at);
        double x = actual.x() - measured.x();
        double y = actual.y() - measured.y();
        double turn = Pose2.wrap(actual.theta() - measured.theta());
        return 0.5 * (rows[at + W_XX] * x * x + rows[at + W_YY] * y * y + rows[at + TURN_WEIGHT] * turn * turn)
                + rows[at + W_XY] * x * y
                + (rows[at + C_X] * x + rows[at + C_Y] * y) * turn;
    }

    /** How many independent numbers the measurement holds. */
    public static int readings(double[] rows, int at, boolean homing) {
        int count = present(rows[at + TURN_WEIGHT]) + present(rows[at + DISTANCE_WEIGHT]);
        return count
                + (homing ? present(rows[at + BEARING_WEIGHT]) : present(rows[at + W_XX]) + present(rows[at + W_YY]));
    }

    /** Whether a motion leaves an axis unknown. */
    public static boolean hasUnknownAxis(double[] rows, int at) {
        return rows[at + W_XX] == 0 || rows[at + W_YY] == 0 || rows[at + TURN_WEIGHT] == 0;
    }

    private static int present(double weight) {
        return weight > 0 ? 1 : 0;
    }

    // StrictMath gives the same bits on every machine, and replay depends on that.
    private static void putDirection(double[] rows, int at, double angle) {
        rows[at] = StrictMath.cos(angle);
        rows[at + 1] = StrictMath.sin(angle);
    }

    private static double correlation(double covariance, double inverseA, double inverseB) {
        return covariance * (inverseA * inverseB);
    }

    private static double inverseSigma(double sigma) {
        return sigma >= Limits.UNKNOWN_SIGMA ? 0 : 1 / sigma;
    }

    private static double weight(double sigma) {
        return inverseSigma(sigma) * inverseSigma(sigma);
    }
}
