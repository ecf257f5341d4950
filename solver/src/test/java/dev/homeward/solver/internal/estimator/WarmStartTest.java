package dev.homeward.solver.internal.estimator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.EstimatorOptions.Method;
import dev.homeward.solver.EstimatorOptions.RotationCost;
import dev.homeward.solver.Event;
import dev.homeward.solver.Reading;
import dev.homeward.solver.Update;
import dev.homeward.solver.internal.Envelope;
import dev.homeward.solver.internal.graph.PoseGraph;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class WarmStartTest {
    /**
     * Two poses, odometry of weight 10,000 that says no turn, and a compass of weight 2,500 that says 0.1. The first
     * Newton step turns by gradient / (curvature + λ − estimate), so it shows which λ it used.
     */
    @ParameterizedTest
    @EnumSource(Method.class)
    void theFirstIterationUsesTheCarriedMultipliers(Method method) {
        EstimatorOptions options =
                EstimatorOptions.defaults().withMethod(method).withMaxIterations(1);
        double gradient = 2_500 * Math.sin(0.1);
        double curvature = 10_000 + 2_500 * Math.cos(0.1);

        for (double extra : new double[] {0, 5_000, 40_000}) {
            assertThat(firstTurn(options, extra)).isCloseTo(Math.atan(gradient / (curvature + extra)), within(1e-12));
        }
    }

    @Test
    void aColdStartIgnoresTheCarriedMultipliers() {
        EstimatorOptions options =
                EstimatorOptions.defaults().withMaxIterations(1).withWarmStart(false);

        assertThat(firstTurn(options, 40_000)).isEqualTo(firstTurn(options, 0));
    }

    private static double firstTurn(EstimatorOptions options, double extraMultiplier) {
        Run run = new Run(options).feed(Scene.step(0, 1));
        PoseGraph graph = run.graph();
        assertThat(graph.variables().multiplier(1)).isEqualTo(10_000);
        graph.variables().setMultiplier(1, 10_000 + extraMultiplier);
        return run.feed(new Event.Homing("r", 0, 1, null, new Reading(0.1, 0.02)))
                .pose(1)
                .theta();
    }

    @Property(tries = 24, seed = "1")
    void carriedMultipliersAndCostEqualAFreshEvaluation(
            @ForAll long seed, @ForAll RotationCost variant, @ForAll boolean robust) {
        Scene scene = Scene.lanes(seed, 95);
        Run run = new Run(EstimatorOptions.defaults()
                .withRotationCost(variant)
                .withRobust(robust)
                .withWindow(7)
                .withHistory(60));
        run.feed(scene.events);
        run.engine.accept(new Event.Homing("r", 94, 50, new Reading(1, 0.1), new Reading(0.3, 0.1)), Envelope.NONE);
        PoseGraph graph = run.graph();
        double[] carried = movableMultipliers(graph);
        double cost = graph.totals().cost();

        new Scratch(Long.MAX_VALUE).selection.reevaluate(graph);

        assertThat(carried).hasSizeGreaterThanOrEqualTo(60).containsExactly(movableMultipliers(graph), within(1e-6));
        assertThat(cost).isCloseTo(graph.totals().cost(), within(1e-6));
    }

    private static double[] movableMultipliers(PoseGraph graph) {
        return IntStream.range(0, graph.variables().size())
                .filter(graph::isMovable)
                .mapToDouble(graph.variables()::multiplier)
                .toArray();
    }

    @Test
    void theWarmStartSavesIterationsAndChangesNoResult() {
        Scene scene = Scene.lanes(1, 200);

        Run warm = new Run().feed(scene.events).finish();
        Run cold = new Run(EstimatorOptions.defaults().withWarmStart(false))
                .feed(scene.events)
                .finish();

        warm.assertSamePosesAs(cold, 1e-5);
        assertThat(1.5 * iterations(warm)).isLessThan(iterations(cold));
    }

    private static int iterations(Run run) {
        return run.updates().stream().mapToInt(Update::iterations).sum();
    }
}
