package dev.homeward.simulator.internal;

import dev.homeward.solver.Covariance;
import dev.homeward.solver.Pose2;

/** A robot that turns both wheels alike and believes that it drives straight, while one wheel is a little larger. */
final class DifferentialDrive {
    private static final double TRACK_METRES = 0.4;
    private static final int EULER_STEPS = 10;

    /** Variances in m² for each metre driven: of a wheel's travel, and of the body's slip along either axis. */
    private static final double WHEEL_VARIANCE = 1.44e-4;

    private static final double SLIP_VARIANCE = 8e-5;

    /** The random errors are this share of the stated ones, which must also cover the mismatch of the wheels. */
    private static final double RANDOM_SHARE = 0.3;

    private final double wheelMismatch;
    private final Noise noise;

    /** {@code wheelMismatch} is the share by which the right wheel travels further than the left. */
    DifferentialDrive(double wheelMismatch, Noise noise) {
        this.wheelMismatch = wheelMismatch;
        this.noise = noise;
    }

    /** Where the robot really ends up, in the frame that it started in. */
    Pose2 drive(double metres) {
        double step = metres / EULER_STEPS;
        double wheelSigma = RANDOM_SHARE * Math.sqrt(WHEEL_VARIANCE * step);
        double slipSigma = RANDOM_SHARE * Math.sqrt(SLIP_VARIANCE * step);
        Pose2 pose = Pose2.ORIGIN;
        for (int i = 0; i < EULER_STEPS; i++) {
            double left = step * (1 - wheelMismatch / 2) + noise.gaussian(wheelSigma);
            double right = step * (1 + wheelMismatch / 2) + noise.gaussian(wheelSigma);
            pose = pose.compose(new Pose2(
                    (left + right) / 2 + noise.gaussian(slipSigma),
                    noise.gaussian(slipSigma),
                    (right - left) / TRACK_METRES));
        }
        return pose;
    }

    /**
     * The covariance that the robot states for that drive: P ← F P Fᵀ + Q at each Euler step, from P = 0.
     *
     * <p>Along the straight line that it believes in, F only adds step × θ to y, and Q is diagonal.
     */
    static Covariance covariance(double metres) {
        double step = metres / EULER_STEPS;
        double xx = 0;
        double yy = 0;
        double yt = 0;
        double tt = 0;
        for (int i = 0; i < EULER_STEPS; i++) {
            xx += (WHEEL_VARIANCE / 2 + SLIP_VARIANCE) * step;
            yy += 2 * step * yt + step * step * tt + SLIP_VARIANCE * step;
            yt += step * tt;
            tt += 2 * WHEEL_VARIANCE * step / (TRACK_METRES * TRACK_METRES);
        }
        return new Covariance(xx, 0, 0, yy, yt, tt);
    }
}
