package dev.homeward.bench.internal.micro;

import dev.homeward.app.internal.simulator.Scenarios;
import dev.homeward.app.internal.simulator.Simulation;
import dev.homeward.app.internal.simulator.Step;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.internal.Source;
import dev.homeward.solver.internal.estimator.MapEngine;
import dev.homeward.solver.internal.estimator.Workspace;
import dev.homeward.solver.internal.report.BatchReport;
import java.util.Objects;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/**
 * One batch of a cleaning robot, from its events to its update. The history is as short as the lanes allow, so nearly
 * all the time goes into the window solve.
 */
@State(Scope.Thread)
public class WindowBenchmark {
    private final Simulation robot = Scenarios.cleaning(Long.MAX_VALUE, 0, 1);
    private final MapEngine engine =
            new MapEngine("robot", EstimatorOptions.defaults().withHistory(100), new Workspace());

    @Benchmark
    public BatchReport windowSolve() {
        Step step = Objects.requireNonNull(robot.next());
        step.events().forEach(event -> engine.accept(event.event(), Source.NONE));
        return engine.closeBatch();
    }
}
