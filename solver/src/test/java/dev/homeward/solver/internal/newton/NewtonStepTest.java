package dev.homeward.solver.internal.newton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.EstimatorOptions.RotationCost;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.Update.Status;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class NewtonStepTest {
    private static final double H = 1e-6;

    @Property(tries = 300, seed = "1")
    void theReducedStepEqualsTheBorderedOne(@ForAll long seed, @ForAll RotationCost variant) {
        Random random = new Random(seed);
        Problem problem =
                RandomGraphs.problem(random, options(variant).withGamma(random.nextDouble(0.5, 2)), Loss.TRUSTED);
        Evaluation here = start(problem);
        for (int node = 0; node < problem.freeCount; node++) {
            problem.multipliers[node] += random.nextDouble(-1, 20);
        }
        double[] reducedStep = new double[3 * problem.nodeCount];
        double[] multipliers = new double[problem.nodeCount];
        ReducedSystem reduced = new ReducedSystem(problem);
        BorderedSystem bordered = new BorderedSystem(problem);
        double[] borderedStep = new double[5 * problem.freeCount];

        reduced.assembleNewton(here);
        assertThat(reduced.factorise()).isTrue();
        reduced.solve(here.gradient, reducedStep);
        reduced.predictMultipliers(here, reducedStep, multipliers);
        bordered.assemble();
        assertThat(bordered.solve(0, 0, borderedStep)).isTrue();

        for (int node = 0; node < problem.freeCount; node++) {
            double turn = reducedStep[3 * node + 2];
            double[] expected = {
                reducedStep[3 * node],
                reducedStep[3 * node + 1],
                -turn * problem.poses[4 * node + 3],
                turn * problem.poses[4 * node + 2],
                multipliers[node] - problem.multipliers[node]
            };
            int at = bordered.offset(node);
            assertThat(Arrays.copyOfRange(borderedStep, at, at + 5)).containsExactly(expected, within(1e-10));
        }
    }

    /** With the estimated multipliers the reduced matrix is the Hessian by (x, y, θ), under any loss. */
    @Property(tries = 100, seed = "2")
    void theReducedDerivativesAgreeWithFiniteDifferences(
            @ForAll long seed, @ForAll RotationCost variant, @ForAll Loss loss) {
        Assume.that(loss != Loss.SHELVED);
        Random random = new Random(seed);
        Problem problem = RandomGraphs.problem(random, options(variant), loss);
        problem.setPose(0, problem.pose(0).compose(new Pose2(0.5, 2, 1))); // Far enough off for the losses to matter.
        Evaluation here = start(problem);
        double[] matrix = new ReducedSystem(problem).assembleNewton(here);

        for (int j = 0; j < 3 * problem.freeCount; j++) {
            Evaluation above = evaluateShifted(problem, j, H);
            Evaluation below = evaluateShifted(problem, j, -H);
            assertThat(here.gradient[j]).isCloseTo((above.objective - below.objective) / (2 * H), within(1e-5));
            for (int i = 0; i < 3 * problem.freeCount; i++) {
                boolean diagonal = i / 3 == j / 3;
                if (diagonal
                        ? i >= j
                        : problem.pattern().column(i / 3) > problem.pattern().column(j / 3)) {
                    int slot = diagonal
                            ? problem.pattern().diagonalSlot(i / 3)
                            : problem.pattern().slot(i / 3, j / 3);
                    assertThat(matrix[9 * slot + 3 * (i % 3) + j % 3])
                            .isCloseTo((above.gradient[i] - below.gradient[i]) / (2 * H), within(1e-4));
                }
            }
        }
    }

    @Property(tries = 60, seed = "3")
    void bothSolversEndAtTheSameOptimum(@ForAll long seed, @ForAll RotationCost variant) {
        Problem first = RandomGraphs.problem(new Random(seed), options(variant), Loss.TRUSTED);
        Problem second = RandomGraphs.problem(new Random(seed), options(variant), Loss.TRUSTED);

        Outcome reduced = new ReducedSolver(first, new ReducedSystem(first)).solve(start(first), Tolerance.FINAL);
        Outcome bordered = new BorderedSolver(second).solve(start(second), Tolerance.FINAL);

        assertThat(reduced.status()).isEqualTo(Status.CONVERGED);
        assertThat(bordered.status()).isEqualTo(Status.CONVERGED);
        assertThat(first.poses).containsExactly(second.poses, within(1e-5));
        assertThat(first.multipliers).containsExactly(second.multipliers, within(1e-3));
    }

    @Property(tries = 30, seed = "5")
    void aHoldHasTheGradientOfItsCostAndBothSolversAgreeOnIt(@ForAll long seed) {
        List<Problem> problems = Stream.generate(() -> {
                    Random random = new Random(seed);
                    Problem problem = RandomGraphs.problem(random, EstimatorOptions.defaults(), Loss.TRUSTED);
                    problem.holds.add(0, problem.pose(0).compose(new Pose2(4, -3, 1)), 1, 1);
                    return problem;
                })
                .limit(2)
                .toList();
        Problem first = problems.get(0);
        Problem second = problems.get(1);
        Evaluation here = start(first);
        for (int j = 0; j < 3; j++) {
            double slope = (evaluateShifted(first, j, H).objective - evaluateShifted(first, j, -H).objective) / (2 * H);
            assertThat(here.gradient[j]).isCloseTo(slope, within(1e-5));
        }

        new ReducedSolver(first, new ReducedSystem(first)).solve(here, Tolerance.FINAL);
        new BorderedSolver(second).solve(start(second), Tolerance.FINAL);

        assertThat(first.poses).containsExactly(second.poses, within(1e-4));
    }

    @Property(tries = 100, seed = "4")
    void fromAnyStartNoIterationRaisesTheCost(@ForAll long seed, @ForAll RotationCost variant) {
        Random random = new Random(seed);
        Problem problem = RandomGraphs.problem(
                random, options(variant).withMaxIterations(1).withMinDistance(0), Loss.TRUSTED);
        for (int node = 0; node < problem.freeCount; node++) {
            problem.setPose(node, RandomGraphs.pose(random));
        }
        Evaluation here = start(problem);
        Solver solver = new ReducedSolver(problem, new ReducedSystem(problem));

        for (int iteration = 0; iteration < 10; iteration++) {
            double before = here.objective;
            assertThat(solver.solve(here, Tolerance.FINAL).diverged()).isFalse();
            assertThat(here.objective).isLessThanOrEqualTo(before);
        }
    }

    private static Evaluation evaluateShifted(Problem problem, int unknown, double by) {
        Problem.Checkpoint before = problem.checkpoint();
        Pose2 pose = problem.pose(unknown / 3);
        double[] shift = new double[3];
        shift[unknown % 3] = by;
        problem.setPose(unknown / 3, new Pose2(pose.x() + shift[0], pose.y() + shift[1], pose.theta() + shift[2]));
        Evaluation evaluation = new Evaluation();
        evaluation.afresh(problem);
        before.restore();
        return evaluation;
    }

    private static Evaluation start(Problem problem) {
        Evaluation here = new Evaluation();
        here.afresh(problem);
        here.estimateMultipliers(problem);
        return here;
    }

    private static EstimatorOptions options(RotationCost variant) {
        return EstimatorOptions.defaults().withRotationCost(variant);
    }
}
