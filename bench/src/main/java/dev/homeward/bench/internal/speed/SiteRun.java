package dev.homeward.bench.internal.speed;

import dev.homeward.bench.internal.data.Table;
import dev.homeward.simulator.internal.Scenarios;
import dev.homeward.simulator.internal.Simulation;
import dev.homeward.simulator.internal.Step;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.PoseEstimate;
import dev.homeward.solver.internal.BatchReport;
import dev.homeward.solver.internal.Envelope;
import dev.homeward.solver.internal.MapDriver;
import dev.homeward.solver.internal.MapEngine;
import dev.homeward.solver.internal.Workspace;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/** Ten robots drive a million poses at one site, a pose a batch. It runs in a JVM with a small heap. */
public final class SiteRun {
    private static final int ROBOTS = 10;

    private SiteRun() {}

    /** Arguments give another number of poses, and another history. */
    public static void main(String[] args) {
        int poses = args.length > 0 ? Integer.parseInt(args[0]) : 1_000_000;
        EstimatorOptions options = args.length > 1
                ? EstimatorOptions.defaults().withHistory(Integer.parseInt(args[1]))
                : EstimatorOptions.defaults();
        Table table = new Table(
                "Ten robots at one site",
                "Poses so far | Live error | Processor time | Saved state | Heap in use | Rejected",
                "%,d | %.4f m | %.1f s | %,d KiB | %d MiB | %d");
        MapEngine engine = MapDriver.create("site", options, new Workspace()).engine();
        Simulation site = Scenarios.site(ROBOTS, poses / ROBOTS, 0, 1);
        double[] errors = new double[10];
        double[] seconds = new double[10];
        for (int tenth = 0; tenth < 10; tenth++) {
            long start = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
            double squares = 0;
            int rejected = 0;
            for (int i = 0; i < poses / 10; i++) {
                Step step = Objects.requireNonNull(site.next());
                step.events().forEach(event -> engine.accept(event.event(), Envelope.NONE));
                BatchReport report = engine.closeBatch();
                rejected += report.refusals().size();
                squares += squaredError(report.update().poses(), step);
            }
            seconds[tenth] = (double) (ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - start) / 1e9;
            errors[tenth] = Math.sqrt(10 * squares / poses);
            table.row(
                    engine.seq(),
                    errors[tenth],
                    seconds[tenth],
                    engine.snapshot().length >> 10,
                    LongRun.heapInUse() >> 20,
                    rejected);
        }
        System.out.printf(
                Locale.ROOT,
                "%nThe last tenth had %.2f times the second's error and took %.2f times as long, in a heap of %d MiB.%n",
                errors[9] / errors[1],
                seconds[9] / seconds[1],
                Runtime.getRuntime().maxMemory() >> 20);
    }

    private static double squaredError(List<PoseEstimate> published, Step step) {
        PoseEstimate pose = published.stream()
                .filter(each -> each.id() == step.pose().id()
                        && each.robot().equals(step.pose().robot()))
                .findFirst()
                .orElseThrow();
        return Math.pow(pose.x() - step.truth().x(), 2)
                + Math.pow(pose.y() - step.truth().y(), 2);
    }
}
