package dev.homeward.bench.internal.studies;

import dev.homeward.bench.internal.data.Table;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.FullUpdate;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseEstimate;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.Envelope;
import dev.homeward.solver.internal.MapDriver;
import dev.homeward.solver.internal.MapEngine;
import dev.homeward.solver.internal.Workspace;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** How often the estimator ends at the optimum in random scenes of each kind of {@link Trouble}. */
public final class RecoveryStudy {
    private static final double NEAR_METRES = 0.1;

    /**
     * One run against the optimum from the truth.
     *
     * @param metres root mean square, over the poses that can be known
     * @param metresOfAll the same over all poses, from the optimum of the true measurements alone
     * @param cheaper whether it found a minimum of lower cost, so that the reference is the one that is stuck
     */
    record Result(double metres, double metresOfAll, boolean cheaper, boolean warned) {
        boolean isNear() {
            return metres <= NEAR_METRES;
        }
    }

    private RecoveryStudy() {}

    public static void print(long firstSeed, int scenes) {
        Table table = new Table(
                "Scenes from seed " + firstSeed,
                "Trouble | Run | Within 0.1 m | By the strict count | Elsewhere, at a lower cost | Worse, with a warning | Worse, without",
                "%s | %s | %d | %d | %d | %d | %d");
        for (Trouble trouble : Trouble.values()) {
            for (boolean streaming : new boolean[] {true, false}) {
                List<Result> results = LongStream.range(firstSeed, firstSeed + scenes)
                        .mapToObj(seed -> run(trouble.scene(seed), streaming))
                        .toList();
                List<Result> worse = results.stream()
                        .filter(result -> !result.isNear() && !result.cheaper())
                        .toList();
                long near = results.stream().filter(Result::isNear).count();
                long warned = worse.stream().filter(Result::warned).count();
                table.row(
                        trouble.name().toLowerCase(Locale.ROOT),
                        streaming ? "replay" : "solve",
                        near,
                        results.stream()
                                .filter(result -> result.metresOfAll() <= NEAR_METRES)
                                .count(),
                        scenes - near - worse.size(),
                        warned,
                        worse.size() - warned);
            }
        }
    }

    static Result run(Scene scene, boolean streaming) {
        EstimatorOptions options = EstimatorOptions.defaults().withRobust(scene.robust);
        MapEngine engine = streaming
                ? MapDriver.create("scene", options, new Workspace()).engine()
                : MapDriver.forWholeFile("scene", options, new Workspace()).engine();
        for (Event event : scene.events) {
            if (streaming && engine.newPosesInBatch() > 0 && engine.wouldCreatePose(event)) {
                engine.closeBatch();
            }
            engine.accept(event, Envelope.NONE);
        }
        engine.finish();
        FullUpdate last = engine.closeBatch().full();
        Optimum optimum = Optimum.of(scene, options, true);
        List<PoseEstimate> poses = last.update().poses();
        return new Result(
                error(poses.stream().filter(pose -> !scene.unknowable.contains(id(pose))), optimum),
                error(poses.stream(), Optimum.of(scene, options, false)),
                scene.wrong.isEmpty() && last.update().cost() < optimum.cost() + 1e-6,
                !engine.findings().isEmpty() || !last.untiedRobots().isEmpty());
    }

    private static double error(Stream<PoseEstimate> poses, Optimum optimum) {
        return Math.sqrt(poses.mapToDouble(pose -> Math.pow(
                        Scene.distance(
                                new Pose2(pose.x(), pose.y(), 0),
                                Objects.requireNonNull(optimum.poses().get(id(pose)))),
                        2))
                .average()
                .orElseThrow());
    }

    private static PoseId id(PoseEstimate pose) {
        return new PoseId(pose.robot(), pose.id());
    }
}
