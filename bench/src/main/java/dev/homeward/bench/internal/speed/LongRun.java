package dev.homeward.bench.internal.speed;

import dev.homeward.bench.internal.data.Table;
import dev.homeward.simulator.internal.Scenarios;
import dev.homeward.simulator.internal.Simulation;
import dev.homeward.simulator.internal.Step;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Update;
import dev.homeward.solver.internal.Envelope;
import dev.homeward.solver.internal.MapDriver;
import dev.homeward.solver.internal.MapEngine;
import dev.homeward.solver.internal.Workspace;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/** Memory per map and pose, and then a million poses from one robot. It runs in a JVM with a small heap. */
public final class LongRun {
    private LongRun() {}

    /** An argument gives another number of poses. */
    public static void main(String[] args) {
        printMemory();
        printTenths(args.length > 0 ? Integer.parseInt(args[0]) : 1_000_000);
    }

    private static void printMemory() {
        Table table = new Table(
                "Memory",
                "Poses a map | Heap a map | Heap a pose | Saved state a pose",
                "%,d | %,.1f KiB | %,.0f B | %,.0f B");
        Workspace workspace = new Workspace();
        for (int poses : new int[] {2, 600, 20_000}) {
            int count = Math.min(10_000, 60_000 / poses);
            int savedBytes = filled(poses, workspace).snapshot().length; // This also grows the workspace.
            long before = heapInUse();
            List<MapEngine> maps = new ArrayList<>();
            while (maps.size() < count) {
                maps.add(filled(poses, workspace));
            }
            double bytes = (double) (heapInUse() - before) / maps.size();
            table.row(poses, bytes / 1024, bytes / poses, (double) savedBytes / poses);
        }
    }

    private static MapEngine filled(int poses, Workspace workspace) {
        MapEngine engine = MapDriver.create("robot", EstimatorOptions.defaults(), workspace)
                .engine();
        Simulation robot = Scenarios.cleaning(poses, 0, 1);
        for (Step step = robot.next(); step != null; step = robot.next()) {
            step.events().forEach(event -> engine.accept(event.event(), Envelope.NONE));
        }
        engine.closeBatch();
        return engine;
    }

    private static void printTenths(int poses) {
        Table table = new Table(
                "One robot, a pose a batch",
                "Poses so far | Time for this tenth | Whole-map solves | Heap in use",
                "%,d | %.1f s | %d | %d MiB");
        MapEngine engine = MapDriver.create("robot", EstimatorOptions.defaults(), new Workspace())
                .engine();
        Simulation robot = Scenarios.cleaning(poses, 0, 1);
        double[] seconds = new double[10];
        for (int tenth = 0; tenth < 10; tenth++) {
            long start = System.nanoTime();
            int mapSolves = 0;
            for (int i = 0; i < poses / 10; i++) {
                Objects.requireNonNull(robot.next())
                        .events()
                        .forEach(event -> engine.accept(event.event(), Envelope.NONE));
                mapSolves += engine.closeBatch().update().scope() == Update.Scope.MAP ? 1 : 0;
            }
            seconds[tenth] = (double) (System.nanoTime() - start) / 1e9;
            table.row(engine.seq(), seconds[tenth], mapSolves, heapInUse() >> 20);
        }
        System.out.printf(
                Locale.ROOT,
                "%nThe last tenth took %.2f times as long as the second, in a heap of %d MiB.%n",
                seconds[9] / seconds[1],
                Runtime.getRuntime().maxMemory() >> 20);
    }

    static long heapInUse() {
        ManagementFactory.getMemoryMXBean().gc();
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    }
}
