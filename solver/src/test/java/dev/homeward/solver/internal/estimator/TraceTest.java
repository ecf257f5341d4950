package dev.homeward.solver.internal.estimator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.EstimatorOptions.Method;
import dev.homeward.solver.Event;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.Update;
import dev.homeward.solver.internal.BatchReport;
import dev.homeward.solver.internal.Envelope;
import dev.homeward.solver.internal.Iteration;
import dev.homeward.solver.internal.MapDriver;
import dev.homeward.solver.internal.Pace;
import dev.homeward.solver.internal.SolveReport;
import dev.homeward.solver.internal.Tracer;
import dev.homeward.solver.internal.Workspace;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class TraceTest {
    private static final class Seen implements Tracer {
        final List<List<Iteration>> solves = new ArrayList<>();
        final List<PoseId> retired = new ArrayList<>();

        @Override
        public void solved(Update.Scope scope, List<Iteration> iterations) {
            solves.add(iterations);
        }

        @Override
        public void retired(PoseId pose, double multiplier) {
            retired.add(pose);
        }
    }

    @ParameterizedTest
    @EnumSource
    void itShowsWhatEachBatchCountsAndChangesNoBitWhateverTheBudget(Method method) {
        int rows = 0;
        int adoptions = 0;
        for (int seed = 0; seed < 10; seed++) {
            Random random = new Random(seed);
            EstimatorOptions options = Anything.options(random).withMethod(method);
            long budget = seed % 2 == 0 ? Long.MAX_VALUE : random.nextInt(500, 30_000);
            Workspace shared = new Workspace();
            MapDriver plain = MapDriver.create("m", options, shared);
            MapDriver traced = MapDriver.create("m", options, shared);
            Seen seen = new Seen();
            traced.trace(seen);
            int[] newest = new int[3];
            for (int batch = 0; batch < 30; batch++) {
                boolean adopts = plain.isAwaiting() || (plain.sideSolve() != null && random.nextBoolean());
                adoptions += adopts ? 1 : 0;
                Pace pace = new Pace(budget, adopts ? OptionalInt.of(0) : OptionalInt.empty());
                traced.open(pace);
                plain.open(pace);
                for (int i = 0; i < 5 && !plain.mustClose(); i++) {
                    Event event = Anything.event(random, newest);
                    traced.accept(event, Envelope.NONE, options, pace);
                    plain.accept(event, Envelope.NONE, options, pace);
                }
                BatchReport report = traced.close().report();

                assertThat(report.full()).isEqualTo(plain.close().report().full());
                assertThat(traced.work()).isEqualTo(plain.work());
                assertThat(traced.engine().snapshot()).isEqualTo(plain.engine().snapshot());
                assertThat(seen.solves.stream().map(List::size))
                        .isEqualTo(report.solves().stream()
                                .map(SolveReport::iterations)
                                .toList());
                assertThat(seen.retired).containsExactlyElementsOf(report.full().retired());
                seen.solves.forEach(TraceTest::assertNumberedByTrial);
                rows += seen.solves.stream().mapToInt(List::size).sum();
                seen.solves.clear();
                seen.retired.clear();
            }
        }
        assertThat(rows).isPositive();
        assertThat(adoptions).isPositive();
    }

    private static void assertNumberedByTrial(List<Iteration> solve) {
        for (int i = 0; i < solve.size(); i++) {
            boolean goesOn = i > 0 && solve.get(i - 1).trial() == solve.get(i).trial();
            assertThat(solve.get(i).number())
                    .isEqualTo(goesOn ? solve.get(i - 1).number() + 1 : 1);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aColdSolveLeadsFromDeadReckoningToTheMapsCostAndOnlyTheBorderedOneLeavesTheCircle(Method method) {
        MapDriver driver = MapDriver.create(
                "m", EstimatorOptions.defaults().withMethod(method).withWarmStart(false), new Workspace());
        Seen seen = new Seen();
        driver.trace(seen);

        Run run = new Run(driver.engine()).feed(Scene.lanes(1, 30).events);

        List<Iteration> solve = seen.solves.get(seen.solves.size() - 1);
        Iteration first = solve.get(0);
        Iteration last = solve.get(solve.size() - 1);
        for (int i = 1; i < solve.size(); i++) {
            assertThat(solve.get(i).costBefore()).isEqualTo(solve.get(i - 1).cost());
        }
        assertThat(last.cost()).isCloseTo(run.last().cost(), within(1e-9)).isLessThan(first.costBefore());
        assertThat(last.step()).isLessThan(first.step() / 5);
        assertThat(last.violation()).isLessThan(1e-12);
        assertThat(first.violation() > 1e-6).isEqualTo(method == Method.BORDERED);
    }

    @Test
    void atTheOptimumBothMethodsHaveTheMultipliersThatMakeTheLagrangianStationary() {
        List<Event> events = Scene.lanes(2, 30).events;
        Run reduced = new Run().feedAsOneBatch(events);
        Run bordered = new Run(EstimatorOptions.defaults().withMethod(Method.BORDERED)).feedAsOneBatch(events);

        assertThat(multipliers(bordered)).hasSize(30).containsExactly(multipliers(reduced), within(0.05));
        for (Run run : List.of(reduced, bordered)) {
            double[] multipliers = multipliers(run);
            double[][] poses = IntStream.range(0, 30)
                    .mapToObj(run::pose)
                    .map(at -> new double[] {at.x(), at.y(), Math.cos(at.theta()), Math.sin(at.theta())})
                    .toArray(double[][]::new);
            for (int id = 1; id < 30; id++) {
                assertThat(multipliers[id]).isGreaterThan(5000);
                for (int i = 0; i < 4; i++) {
                    double ofConstraint = i < 2 ? 0 : multipliers[id] * poses[id][i];
                    assertThat(derivative(events, poses, id, i) + ofConstraint).isCloseTo(0, within(0.05));
                }
            }
        }
    }

    private static double[] multipliers(Run run) {
        List<Double> values = new ArrayList<>();
        run.engine.forEachMultiplier((pose, multiplier) -> values.add(multiplier));
        return values.stream().mapToDouble(Double::doubleValue).toArray();
    }

    private static double derivative(List<Event> events, double[][] poses, int id, int coordinate) {
        double value = poses[id][coordinate];
        poses[id][coordinate] = value + 1e-6;
        double above = cost(events, poses);
        poses[id][coordinate] = value - 1e-6;
        double below = cost(events, poses);
        poses[id][coordinate] = value;
        return (above - below) / 2e-6;
    }

    /** The paper's F in its first form, written apart from the solver's. A pose is x, y, u₁, u₂. */
    private static double cost(List<Event> events, double[][] poses) {
        double sum = 0;
        for (Event event : events) {
            if (event instanceof Event.Odometry step) {
                double[] a = poses[(int) step.from()];
                double[] b = poses[(int) step.to()];
                Pose2 motion = step.motion();
                double ex = a[2] * (b[0] - a[0]) + a[3] * (b[1] - a[1]) - motion.x();
                double ey = a[2] * (b[1] - a[1]) - a[3] * (b[0] - a[0]) - motion.y();
                sum += 0.5
                        * (ex * ex / step.covariance().xx()
                                + ey * ey / step.covariance().yy());
                sum += misalignment(a, motion.theta(), b[2], b[3])
                        / step.covariance().tt();
            } else if (event instanceof Event.Homing homing) {
                double[] a = poses[(int) homing.from().id()];
                double[] b = poses[(int) homing.to().id()];
                double length = Math.hypot(b[0] - a[0], b[1] - a[1]);
                var bearing = Objects.requireNonNull(homing.bearing());
                var compass = Objects.requireNonNull(homing.compass());
                sum += misalignment(a, bearing.value(), (b[0] - a[0]) / length, (b[1] - a[1]) / length)
                        / Math.pow(bearing.sigma(), 2);
                sum += misalignment(a, compass.value(), b[2], b[3]) / Math.pow(compass.sigma(), 2);
            }
        }
        return sum;
    }

    private static double misalignment(double[] pose, double turn, double x, double y) {
        double cos = Math.cos(turn);
        double sin = Math.sin(turn);
        return 1 - (cos * pose[2] - sin * pose[3]) * x - (sin * pose[2] + cos * pose[3]) * y;
    }
}
