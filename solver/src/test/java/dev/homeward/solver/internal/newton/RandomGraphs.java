package dev.homeward.solver.internal.newton;

import dev.homeward.solver.Covariance;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.Reading;
import dev.homeward.solver.internal.factor.HomingFactor;
import dev.homeward.solver.internal.factor.OdometryFactor;
import java.util.OptionalDouble;
import java.util.Random;

/** Random measurements with all their terms, and small problems made of them. */
final class RandomGraphs {
    private RandomGraphs() {}

    static Pose2 pose(Random random) {
        return new Pose2(random.nextDouble(-5, 5), random.nextDouble(-5, 5), random.nextDouble(-4, 4));
    }

    static Event.Odometry odometry(Random random, Pose2 motion) {
        double x = random.nextDouble(0.3, 1);
        double y = random.nextDouble(0.3, 1);
        double t = random.nextDouble(0.1, 0.5);
        Covariance covariance = new Covariance(
                x * x,
                x * y * random.nextDouble(-0.4, 0.4),
                x * t * random.nextDouble(-0.4, 0.4),
                y * y,
                y * t * random.nextDouble(-0.4, 0.4),
                t * t);
        return new Event.Odometry(
                "r", 0, 1, motion, covariance, OptionalDouble.of(random.nextDouble(0.3, 1)), OptionalDouble.empty());
    }

    static Event.Homing homing(Random random, Pose2 motion) {
        return new Event.Homing(
                new PoseId("r", 0),
                new PoseId("r", 1),
                new Reading(Math.atan2(motion.y(), motion.x()), random.nextDouble(0.2, 1)),
                new Reading(motion.theta(), random.nextDouble(0.2, 1)),
                new Reading(Math.hypot(motion.x(), motion.y()), random.nextDouble(0.3, 1)),
                OptionalDouble.empty());
    }

    /** Six poses, the last held, with a measurement between every two, each a little off. */
    static Problem problem(Random random, EstimatorOptions options, Loss loss) {
        int nodes = 6;
        double[] rows = new double[Row.LENGTH * nodes * nodes];
        Problem problem = new Problem();
        problem.reset(options, rows);
        for (int node = 0; node < nodes; node++) {
            int added = node < nodes - 1 ? problem.addFree(0, false) : problem.addHeld(0);
            problem.setPose(added, new Pose2(2.0 * node, random.nextDouble(-3, 3), random.nextDouble(-4, 4)));
        }
        for (int a = 0; a < nodes; a++) {
            for (int b = 0; b < a; b++) {
                int from = random.nextBoolean() ? a : b;
                int to = a + b - from;
                Pose2 error = new Pose2(
                        random.nextDouble(-0.1, 0.1), random.nextDouble(-0.1, 0.1), random.nextDouble(-0.1, 0.1));
                Pose2 motion = problem.pose(from).between(problem.pose(to)).compose(error);
                boolean homing = random.nextBoolean();
                double[] row = homing ? row(homing(random, motion)) : row(odometry(random, motion));
                if (random.nextBoolean()) {
                    mount(random, 0.1, row);
                }
                System.arraycopy(row, 0, rows, Row.LENGTH * problem.edgeCount, Row.LENGTH);
                problem.addEdge(from, to, problem.edgeCount, loss);
            }
        }
        return problem;
    }

    /** Takes the row from and to points beside its poses. */
    static void mount(Random random, double metres, double[] row) {
        if (!Row.hasOffset(row, 0)) {
            row[Row.DX] = random.nextDouble(-metres, metres);
            row[Row.DY] = random.nextDouble(-metres, metres);
        }
        row[Row.MOUNT_X] = random.nextDouble(-metres, metres);
        row[Row.MOUNT_Y] = random.nextDouble(-metres, metres);
    }

    static double[] row(Event.Odometry odometry) {
        return new OdometryFactor(odometry).row().numbers();
    }

    static double[] row(Event.Homing homing) {
        return new HomingFactor(homing).row().numbers();
    }
}
