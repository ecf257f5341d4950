package dev.homeward.solver.internal.newton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.Update;
import dev.homeward.solver.internal.Stop;
import dev.homeward.solver.internal.factor.ClosureFactor;
import dev.homeward.solver.internal.factor.Factor;
import dev.homeward.solver.internal.factor.HomingFactor;
import dev.homeward.solver.internal.factor.OdometryFactor;
import dev.homeward.solver.internal.factor.OffsetSightingFactor;
import dev.homeward.solver.internal.factor.PriorFactor;
import dev.homeward.solver.internal.factor.SightingFactor;
import dev.homeward.solver.internal.factor.SurveyFactor;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.Test;

/** The derivatives beside the solver's own, and the covariances that rest on them. */
class LinearisationTest {
    private static final double H = 1e-6;

    private static double[] numbers(double[] six) {
        return new double[] {
            six[0], six[1], Math.cos(six[2]), Math.sin(six[2]), six[3], six[4], Math.cos(six[5]), Math.sin(six[5])
        };
    }

    private static double[] shifted(double[] values, int index, double by) {
        double[] copy = values.clone();
        copy[index] += by;
        return copy;
    }

    /** Each kind of measurement, agreeing exactly with the motion. */
    private static List<Factor> exact(Random random, Pose2 motion) {
        Event.Homing homing = RandomGraphs.homing(random, motion);
        Event.Odometry odometry = RandomGraphs.odometry(random, motion);
        return List.of(
                new OdometryFactor(odometry),
                new HomingFactor(homing),
                new ClosureFactor(new Event.Closure("r", 0, 1, motion, odometry.covariance())),
                new PriorFactor(new Event.Prior("r", 0, motion, odometry.covariance())),
                new PriorFactor(Event.Prior.ofPosition("r", 0, motion.x(), motion.y(), 0.5)),
                new PriorFactor(Event.Prior.ofHeading("r", 0, motion.theta(), 0.5)),
                new SightingFactor(new Event.Sighting("r", 0, "l", homing.bearing(), null)),
                new SightingFactor(new Event.Sighting("r", 0, "l", null, homing.distance())),
                new OffsetSightingFactor(new Event.OffsetSighting("r", 0, "l", motion, odometry.covariance())),
                new OffsetSightingFactor(Event.OffsetSighting.ofPoint("r", 0, "l", motion.x(), motion.y(), 0.5)),
                new SurveyFactor(Event.Survey.ofPoint("l", motion.x(), motion.y(), 0.5)));
    }

    /** Gauss-Newton's matrix is the Hessian where a measurement fits. */
    @Property(tries = 200, seed = "1")
    void derivativesAgreeWithFiniteDifferences(@ForAll long seed, @ForAll boolean fits) {
        Random random = new Random(seed);
        Pose2 from = RandomGraphs.pose(random);
        Pose2 to = from.compose(new Pose2(random.nextDouble(1, 3), random.nextDouble(-3, 3), random.nextDouble(-3, 3)));
        double[] at = {from.x(), from.y(), from.theta(), to.x(), to.y(), to.theta()};
        EstimatorOptions options = EstimatorOptions.defaults().withGamma(random.nextDouble(0.5, 2));
        for (Factor factor : exact(random, fits ? from.between(to) : RandomGraphs.pose(random))) {
            double[] row = factor.row().numbers();
            Linearisation term = new Linearisation(options);
            Linearisation above = new Linearisation(options);
            Linearisation below = new Linearisation(options);
            term.linearise(numbers(at), 0, 4, row, 0);
            for (int i = 0; i < 6; i++) {
                double rise = above.linearise(numbers(shifted(at, i, H)), 0, 4, row, 0)
                        - below.linearise(numbers(shifted(at, i, -H)), 0, 4, row, 0);
                assertThat(term.gradient(i)).isCloseTo(rise / (2 * H), within(1e-5));
                for (int j = 0; fits && j < 6; j++) {
                    assertThat(term.hessian(i, j))
                            .isCloseTo((above.gradient(j) - below.gradient(j)) / (2 * H), within(1e-5));
                }
            }
        }
    }

    @Property(tries = 50, seed = "2")
    void marginalsAreTheBlocksOfTheDenseInverse(@ForAll long seed) {
        Random random = new Random(seed);
        Problem problem = RandomGraphs.problem(random, EstimatorOptions.defaults(), Loss.TRUSTED);
        IntStream.range(0, problem.edgeCount())
                .filter(edge -> Math.abs(problem.from(edge) - problem.to(edge)) > 1 && random.nextBoolean())
                .forEach(edge -> problem.setLoss(edge, Loss.SHELVED));
        new Evaluation().afresh(problem);
        int size = 3 * problem.freeCount();
        DMatrixRMaj dense = new DMatrixRMaj(size + 3, size + 3);
        Linearisation term = new Linearisation(problem.options);
        for (int edge = 0; edge < problem.edgeCount(); edge++) {
            double weight = problem.loss(edge)
                    .weight(term.linearise(
                            problem.poses(),
                            4 * problem.from(edge),
                            4 * problem.to(edge),
                            problem.rows,
                            problem.rowAt[edge]));
            int[] ends = {problem.from(edge), problem.to(edge)};
            for (int k = 0; k < 36; k++) {
                dense.add(
                        3 * ends[k / 18] + k / 6 % 3, 3 * ends[k % 6 / 3] + k % 3, weight * term.hessian(k / 6, k % 6));
            }
        }
        DMatrixRMaj inverse = CommonOps_DDRM.extract(dense, 0, size, 0, size);
        CommonOps_DDRM.invert(inverse);

        Matrix3[] marginals = new Posterior(problem, new ReducedSystem(problem)).marginals(null);

        for (int i = 0; i < 3 * size; i++) {
            assertThat(marginals[i / 9].get(i / 3 % 3, i % 3))
                    .isCloseTo(inverse.get(i / 3, i / 9 * 3 + i % 3), within(1e-9));
        }
    }

    @Test
    void aLineSearchThatFailsIsNotConvergence() {
        Problem problem = RandomGraphs.problem(new Random(3), EstimatorOptions.defaults(), Loss.TRUSTED);
        Evaluation here = new Evaluation();
        here.afresh(problem);
        here.estimateMultipliers(problem);
        // With its gradient reversed, the first step leads uphill.
        Arrays.setAll(here.gradient, i -> -here.gradient[i]);

        Outcome outcome = new ReducedSolver(problem, new ReducedSystem(problem)).solve(here, Tolerance.FINAL);

        assertThat(outcome.stop()).isEqualTo(Stop.STALLED);
        assertThat(outcome.status()).isEqualTo(Update.Status.MAX_ITERATIONS);
    }
}
