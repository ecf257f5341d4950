package dev.homeward.solver.internal.newton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.homeward.solver.Covariance;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.EstimatorOptions.RotationCost;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.Reading;
import java.util.Random;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TermsTest {
    private static final double H = 1e-6;
    /** Where each of the term's variables (δ, u, u′) lies in an array of two poses. */
    private static final int[] COORDINATE = {4, 5, 2, 3, 6, 7};

    @Property(tries = 600, seed = "1")
    void derivativesAgreeWithFiniteDifferencesOffTheConstraint(
            @ForAll long seed, @ForAll RotationCost variant, @ForAll boolean homing) {
        Random random = new Random(seed);
        EstimatorOptions options = options(variant, random.nextDouble(0.3, 3));
        Pose2 measured = RandomGraphs.pose(random);
        double[] row = homing
                ? RandomGraphs.row(RandomGraphs.homing(random, measured))
                : RandomGraphs.row(RandomGraphs.odometry(random, measured));
        if (random.nextBoolean()) {
            RandomGraphs.mount(random, 0.5, row);
        }
        double[] poses = poses(
                RandomGraphs.pose(random),
                random.nextDouble(0.5, 2),
                RandomGraphs.pose(random),
                random.nextDouble(0.5, 2));
        Assume.that(Math.hypot(poses[4] - poses[0], poses[5] - poses[1]) > 0.3);

        AmbientTerm term = ambient(options, poses, row);

        for (int i = 0; i < AmbientTerm.VARIABLES; i++) {
            AmbientTerm above = ambient(options, shifted(poses, COORDINATE[i], H), row);
            AmbientTerm below = ambient(options, shifted(poses, COORDINATE[i], -H), row);
            assertThat(term.gradient[i]).isCloseTo((above.cost - below.cost) / (2 * H), within(1e-5));
            for (int j = 0; j < AmbientTerm.VARIABLES; j++) {
                assertThat(term.hessian[j][i])
                        .isCloseTo((above.gradient[j] - below.gradient[j]) / (2 * H), within(1e-5));
            }
        }
    }

    @Property(tries = 300, seed = "2")
    void aMotionCostsWhatTheFormulaSays(@ForAll long seed, @ForAll RotationCost variant) {
        Random random = new Random(seed);
        double gamma = random.nextDouble(0.3, 3);
        Pose2 from = RandomGraphs.pose(random);
        Pose2 to = RandomGraphs.pose(random);
        Event.Odometry odometry = RandomGraphs.odometry(random, RandomGraphs.pose(random));
        Covariance c = odometry.covariance();
        DMatrixRMaj w =
                new DMatrixRMaj(3, 3, true, c.xx(), c.xy(), c.xt(), c.xy(), c.yy(), c.yt(), c.xt(), c.yt(), c.tt());
        CommonOps_DDRM.invert(w);
        Pose2 actual = from.between(to);
        Pose2 measured = odometry.motion();
        double ex = actual.x() - measured.x();
        double ey = actual.y() - measured.y();
        double beta = actual.theta() - measured.theta();
        double distanceError = Math.hypot(actual.x(), actual.y()) - Math.hypot(measured.x(), measured.y());
        double expected = 0.5 * (w.get(0, 0) * ex * ex + 2 * w.get(0, 1) * ex * ey + w.get(1, 1) * ey * ey)
                + gamma * w.get(2, 2) * (1 - Math.cos(beta))
                + Math.sqrt(gamma) * (w.get(0, 2) * ex + w.get(1, 2) * ey) * Math.sin(beta)
                + 0.5 * Math.pow(distanceError / odometry.distanceSigma().getAsDouble(), 2);

        assertThat(expected).isNotNegative();
        assertBothFormsCost(expected, options(variant, gamma), poses(from, 1, to, 1), RandomGraphs.row(odometry));
    }

    @Property(tries = 300, seed = "3")
    void aHomingCostsWhatTheFormulaSays(@ForAll long seed, @ForAll RotationCost variant) {
        Random random = new Random(seed);
        double gamma = random.nextDouble(0.3, 3);
        Pose2 from = RandomGraphs.pose(random);
        Pose2 to = RandomGraphs.pose(random);
        Event.Homing homing = RandomGraphs.homing(random, RandomGraphs.pose(random));
        Pose2 actual = from.between(to);
        double expected = gamma * angleCost(Math.atan2(actual.y(), actual.x()), homing.bearing())
                + gamma * angleCost(actual.theta(), homing.compass())
                + 0.5
                        * Math.pow(
                                (Math.hypot(actual.x(), actual.y())
                                                - homing.distance().value())
                                        / homing.distance().sigma(),
                                2);

        assertBothFormsCost(expected, options(variant, gamma), poses(from, 1, to, 1), RandomGraphs.row(homing));
    }

    @ParameterizedTest
    @CsvSource({"DOT, -3", "SCALED, 4", "NORMALIZED, 0.5"})
    void theVariantsDifferOffTheConstraint(RotationCost variant, double cost) {
        // Vectors of length 2 and 4, and a compass that is off by 60°: 1 − 4, 8 − 4, and 1 − ½.
        double[] poses = poses(Pose2.ORIGIN, 2, new Pose2(1, 0, 0), 4);
        Reading compass = new Reading(Math.PI / 3, 1);

        AmbientTerm term =
                ambient(options(variant, 1), poses, RandomGraphs.row(new Event.Homing("r", 0, 1, null, compass)));

        assertThat(term.cost).isCloseTo(cost, within(1e-12));
    }

    @Property(tries = 200, seed = "4")
    void aLossHasTheDerivativesItClaims(@ForAll Loss loss, @ForAll @DoubleRange(min = 0.01, max = 200) double f) {
        assertThat(loss.weight(f)).isCloseTo((loss.value(f + H) - loss.value(f - H)) / (2 * H), within(1e-6));
        Assume.that(Math.abs(f - 5.65) > H); // Where covariance scaling sets in, the curvature jumps.
        assertThat(loss.weight(f) * loss.relativeCurvature(f))
                .isCloseTo((loss.weight(f + H) - loss.weight(f - H)) / (2 * H), within(1e-6));
    }

    private static void assertBothFormsCost(double expected, EstimatorOptions options, double[] poses, double[] row) {
        LocalTerm local = new LocalTerm();
        local.configure(options);
        local.place(poses, 0, 4);
        local.evaluate(row, 0, false);
        assertThat(local.cost()).isCloseTo(expected, within(1e-9));
        assertThat(ambient(options, poses, row).cost).isCloseTo(expected, within(1e-9));
    }

    private static double angleCost(double actual, Reading reading) {
        return (1 - Math.cos(actual - reading.value())) / (reading.sigma() * reading.sigma());
    }

    private static EstimatorOptions options(RotationCost variant, double gamma) {
        return EstimatorOptions.defaults().withRotationCost(variant).withGamma(gamma);
    }

    private static double[] poses(Pose2 a, double lengthA, Pose2 b, double lengthB) {
        return new double[] {
            a.x(), a.y(), lengthA * Math.cos(a.theta()), lengthA * Math.sin(a.theta()),
            b.x(), b.y(), lengthB * Math.cos(b.theta()), lengthB * Math.sin(b.theta())
        };
    }

    private static double[] shifted(double[] values, int index, double by) {
        double[] copy = values.clone();
        copy[index] += by;
        return copy;
    }

    private static AmbientTerm ambient(EstimatorOptions options, double[] poses, double[] row) {
        AmbientTerm term = new AmbientTerm();
        term.configure(options);
        term.place(poses, 0, 4);
        term.evaluate(row, 0, false);
        return term;
    }
}
