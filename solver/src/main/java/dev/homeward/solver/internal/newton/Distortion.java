package dev.homeward.solver.internal.newton;

import dev.homeward.solver.Pose2;
import dev.homeward.solver.internal.Geometry;

/**
 * How a measurement's readings come about from the true motion between its two variables.
 *
 * @param sensor where it is taken from, on the first variable
 * @param target what it is taken of, on the second
 * @param scale lengths read this many times the truth, and {@code offset} more
 * @param turnScale the turn reads this many times the truth, and {@code turnOffset} more
 */
public record Distortion(Pose2 sensor, Pose2 target, double scale, double offset, double turnScale, double turnOffset) {
    /**
     * Rewrites a row as stated into one of the variables themselves. The weights are scaled too, so the cost is that of a distorted
     * prediction: no scale is paid for shrinking the noise.
     */
    public void undo(double[] row) {
        Pose2 read = Row.measuredMotion(row, 0);
        double turn = (read.theta() - turnOffset) / turnScale + sensor.theta() - target.theta();
        row[Row.TURN_COS] = StrictMath.cos(turn);
        row[Row.TURN_SIN] = StrictMath.sin(turn);
        row[Row.TURN_WEIGHT] *= turnScale * turnScale;
        row[Row.DISTANCE] = (row[Row.DISTANCE] - offset) / scale;
        row[Row.DISTANCE_WEIGHT] *= scale * scale;

        double cos = StrictMath.cos(sensor.theta());
        double sin = StrictMath.sin(sensor.theta());
        turn(row, Row.BEARING_COS, Row.BEARING_SIN, cos, sin);
        double length = Geometry.length(read);
        double shrink = Row.hasOffset(row, 0) && length > 0 ? (1 - offset / length) / scale : 0;
        turn(row, Row.DX, Row.DY, shrink * cos, shrink * sin);
        row[Row.DX] += sensor.x();
        row[Row.DY] += sensor.y();
        row[Row.MOUNT_X] = target.x();
        row[Row.MOUNT_Y] = target.y();

        turn(row, Row.C_X, Row.C_Y, scale * turnScale * cos, scale * turnScale * sin);
        Matrix3 weights = Matrix3.of(scale * cos, -scale * sin, 0, scale * sin, scale * cos, 0, 0, 0, 0)
                .around(Matrix3.of(row[Row.W_XX], row[Row.W_XY], 0, row[Row.W_XY], row[Row.W_YY], 0, 0, 0, 0));
        row[Row.W_XX] = weights.get(0, 0);
        row[Row.W_XY] = weights.get(0, 1);
        row[Row.W_YY] = weights.get(1, 1);
    }

    private static void turn(double[] row, int x, int y, double cos, double sin) {
        double turnedX = cos * row[x] - sin * row[y];
        row[y] = sin * row[x] + cos * row[y];
        row[x] = turnedX;
    }
}
