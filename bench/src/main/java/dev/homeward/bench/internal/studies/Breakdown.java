package dev.homeward.bench.internal.studies;

import dev.homeward.bench.internal.data.Dataset;
import dev.homeward.bench.internal.data.Datasets;
import dev.homeward.bench.internal.data.Replayed;
import dev.homeward.bench.internal.data.Table;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Event;
import dev.homeward.solver.Reading;
import dev.homeward.solver.internal.MapEvent;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The error with {@code --robust} on the reference inputs, and as the share of wrong measurements rises. */
public final class Breakdown {
    private static final EstimatorOptions ROBUST = EstimatorOptions.defaults().withRobust(true);
    private static final int SEEDS = 3;

    private Breakdown() {}

    public static void print(Datasets datasets) throws IOException {
        Table table = new Table(
                "Wrong measurements",
                "Input | Against | Plain | Robust | Robust, live | Robust, by solve",
                "%s | %s | %.3f m | %.3f m | %.3f m | %.3f m");
        printInput(table, datasets, "mrclam7", "mrclam7.truth");
        printInput(table, datasets, "lanes-wrong-homing", "lanes.truth");
        printInput(table, datasets, "intel-false-closures", "intel.optimum");
        printInput(table, datasets, "kitti_05", "kitti_05.optimum");

        Table shares = new Table(
                "Breakdown, over " + SEEDS + " seeds",
                "Spoilt | Share wrong | Median error | Worst",
                "%s | %d %% | %.2f m | %.2f m");
        Dataset lanes = datasets.load("lanes", "lanes.truth");
        for (int percent : new int[] {0, 20, 40, 50, 60, 70, 80, 90}) {
            printShare(shares, "lanes' homing", percent, random -> withWrongHoming(lanes, percent / 100.0, random));
        }
        Dataset intel = datasets.load("intel");
        for (int percent : new int[] {0, 20, 40, 50, 60, 70, 80}) {
            printShare(
                    shares, "intel's closures", percent, random -> withFalseClosures(intel, percent / 100.0, random));
        }
    }

    private static void printInput(Table table, Datasets datasets, String name, String answer) throws IOException {
        Dataset dataset = datasets.load(name, answer);
        Replayed robust = Replayed.once(dataset, Replayed.POSE_BY_POSE, ROBUST);
        table.row(
                name,
                answer.replace('.', ' '),
                Replayed.once(dataset, Replayed.WHOLE_FILE, EstimatorOptions.defaults())
                        .finalError(),
                robust.finalError(),
                robust.liveError(),
                Replayed.once(dataset, Replayed.WHOLE_FILE, ROBUST).finalError());
    }

    private static void printShare(Table table, String name, int percent, Function<Random, Dataset> spoilt)
            throws IOException {
        double[] errors = new double[SEEDS];
        for (int seed = 0; seed < SEEDS; seed++) {
            errors[seed] = Replayed.once(spoilt.apply(new Random(seed)), Replayed.POSE_BY_POSE, ROBUST)
                    .finalError();
        }
        Arrays.sort(errors);
        table.row(name, percent, errors[SEEDS / 2], errors[SEEDS - 1]);
    }

    /** Replaces the angles of a share of the homing events by random ones. */
    private static Dataset withWrongHoming(Dataset clean, double share, Random random) {
        List<MapEvent> events = new ArrayList<>();
        for (MapEvent next : clean.events()) {
            Event event = next.event();
            if (event instanceof Event.Homing homing && random.nextDouble() < share) {
                event = new Event.Homing(
                        homing.from(),
                        homing.to(),
                        anyAngle(homing.bearing(), random),
                        anyAngle(homing.compass(), random),
                        homing.distance(),
                        homing.time());
            }
            events.add(new MapEvent(next.map(), event));
        }
        return new Dataset(events, clean.reference());
    }

    private static @Nullable Reading anyAngle(@Nullable Reading reading, Random random) {
        return reading == null ? null : new Reading(random.nextDouble(-Math.PI, Math.PI), reading.sigma());
    }

    /** Adds closures to random older poses, with the numbers of true ones, until they make up a share of all. */
    private static Dataset withFalseClosures(Dataset clean, double share, Random random) {
        List<Event.Closure> models = clean.events().stream()
                .map(MapEvent::event)
                .filter(Event.Closure.class::isInstance)
                .map(Event.Closure.class::cast)
                .toList();
        double perPose = models.size() * share / (1 - share) / clean.reference().size();
        List<MapEvent> events = new ArrayList<>();
        double owed = 0;
        for (MapEvent next : clean.events()) {
            events.add(next);
            if (next.event() instanceof Event.Odometry odometry) {
                for (owed += perPose; owed >= 1; owed--) {
                    Event.Closure model = models.get(random.nextInt(models.size()));
                    events.add(new MapEvent(
                            next.map(),
                            new Event.Closure(
                                    odometry.robot(),
                                    random.nextLong(odometry.to()),
                                    odometry.to(),
                                    model.motion(),
                                    model.covariance())));
                }
            }
        }
        return new Dataset(events, clean.reference());
    }
}
