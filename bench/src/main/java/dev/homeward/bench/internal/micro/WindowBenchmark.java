package dev.homeward.bench.internal.micro;

import dev.homeward.simulator.internal.Scenarios;
import dev.homeward.simulator.internal.Simulation;
import dev.homeward.simulator.internal.Step;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.internal.BatchReport;
import dev.homeward.solver.internal.Envelope;
import dev.homeward.solver.internal.MapDriver;
import dev.homeward.solver.internal.MapEngine;
import dev.homeward.solver.internal.Workspace;
import java.util.Objects;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/**
 * One batch of a cleaning robot, from its events to its update. The history is as short as the lanes allow, so
 * whole-map solves are small, and a pose retires with each batch.
 */
@State(Scope.Thread)
public class WindowBenchmark {
    private final Simulation robot = Scenarios.cleaning(Long.MAX_VALUE, 0, 1);
    private final MapEngine engine = MapDriver.create(
                    "robot", EstimatorOptions.defaults().withHistory(100), new Workspace())
            .engine();

    @Benchmark
    public BatchReport windowSolve() {
        Step step = Objects.requireNonNull(robot.next());
        step.events().forEach(event -> engine.accept(event.event(), Envelope.NONE));
        return engine.closeBatch();
    }
}
