package dev.homeward.solver.internal.estimator;

import static dev.homeward.solver.internal.graph.PoseGraph.NONE;

import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.factor.Factor;
import dev.homeward.solver.internal.factor.Summary;
import dev.homeward.solver.internal.factor.VariableId;
import dev.homeward.solver.internal.graph.Body;
import dev.homeward.solver.internal.graph.MeasurementTable;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.graph.Stretch;
import dev.homeward.solver.internal.graph.VariableTable;
import dev.homeward.solver.internal.newton.Gate;
import dev.homeward.solver.internal.newton.Row;
import dev.homeward.solver.internal.review.Hinge;
import dev.homeward.solver.internal.saved.SavedOutput;
import dev.homeward.solver.internal.sparse.IntList;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Says why a map may be wrong, and what probably caused that. */
final class Diagnosis {
    /** Cost per degree of freedom, at which the errors are over three times as large as stated. */
    private static final double POOR_FIT = 10;

    /** One measurement that is 20σ off spoils a fit that the rest would hide. Real data reach 16σ and are still usable. */
    private static final double GROSS_COST = 200;

    /** An angle beyond a whole turn and then some is not one that was merely left unwrapped. */
    private static final double LARGEST_RADIANS = 2 * Math.PI + 1;

    /** No sensor worth using is usually off by this much, in radians or as a share of the distance. */
    private static final double SENSELESS_ERROR = 0.15;

    /** A prior has no length of its own; this one makes an error of 7.5 m senseless. */
    private static final double METRES_OF_A_PRIOR = 50;

    private static final String WRONG_FRAME =
            "The likely cause is a wrong frame or unit: x points forward and y left, angles run counter-clockwise, and a measurement leads from 'from' to 'to'.";

    private static final int RECENT_LINKS = 20;
    private static final int NAMED = 3;

    private final PoseGraph graph;
    private final VariableTable variables;
    private final MeasurementTable measurements;
    private long largeAngles;

    Diagnosis(PoseGraph graph) {
        this.graph = graph;
        variables = graph.variables();
        measurements = graph.measurements();
    }

    /** Angles are kept as directions, so this is the only chance to see them. A heading may count whole turns. */
    void noteMeasurement(Factor factor, Row row) {
        largeAngles += row.largestAngle() > LARGEST_RADIANS && factor.from() instanceof VariableId.OfPose ? 1 : 0;
    }

    List<String> warnings(List<String> unplacedLandmarks, @Nullable Hinge hinge) {
        List<String> warnings = new ArrayList<>();
        if (largeAngles > 0) {
            warnings.add(count(largeAngles, "measurement has an angle", "measurements have angles")
                    + " beyond a whole turn, which looks like degrees; all angles must be in radians.");
        }
        double[] costs = IntStream.range(0, measurements.size())
                .mapToDouble(m -> graph.evaluate(m).cost())
                .toArray();
        poorFit(costs).ifPresent(warnings::add);
        IntStream.range(0, graph.roster().size())
                .mapToObj(robot -> mostlyDiscounted(robot, costs))
                .flatMap(Optional::stream)
                .limit(NAMED)
                .forEach(warnings::add);
        for (int m = 0; hinge != null && m < costs.length; m++) {
            if (measurements.digest(m) == hinge.digest() && !measurements.isDiscounted(m)) {
                warnings.add(String.format(
                        Locale.ROOT,
                        "The map's shape hangs on %s: no other closure agrees with it, and without it its ends would part by about %.0f m. Check it, or close that loop again.",
                        graph.labels().describe(m),
                        hinge.metres()));
            }
        }
        untiedPast().ifPresent(warnings::add);
        if (!unplacedLandmarks.isEmpty()) {
            warnings.add(
                    count(unplacedLandmarks.size(), "landmark has", "landmarks have") + " no place yet, such as '"
                            + unplacedLandmarks.get(0)
                            + "': the bearings do not cross, or the ranges leave a mirror image. Such sightings are not used until one place clearly wins.");
        }
        return List.copyOf(warnings);
    }

    /** The untied stretches that no robot is driving on, so that they are unlikely ever to be tied. */
    private Optional<String> untiedPast() {
        Set<Body> driven = new HashSet<>();
        for (int robot : graph.census().robotsWithUntiedPoses()) {
            if (!graph.roster().get(robot).isAbsent()) {
                driven.add(graph.stretches().body(graph.roster().get(robot).newest()));
            }
        }
        List<PoseId> starts = graph.stretches().all().stream()
                .filter(stretch -> stretch.body() != null && !driven.contains(stretch.body()))
                .map(Stretch::start)
                .toList();
        return starts.isEmpty()
                ? Optional.empty()
                : Optional.of(count(starts.size(), "earlier stretch is", "earlier stretches are")
                        + " untied, starting at "
                        + starts.stream().limit(NAMED).map(PoseId::toString).collect(Collectors.joining(", "))
                        + (starts.size() > NAMED ? " and others" : "")
                        + ": too little links those poses to the map's frame, so their place rests on a guess.");
    }

    private Optional<String> poorFit(double[] costs) {
        int[] counting = IntStream.range(0, costs.length)
                .filter(m -> !measurements.isDiscounted(m) && !measurements.is(m, Summary.KIND) && !isTooShort(m))
                .toArray();
        double cost = Arrays.stream(counting).mapToDouble(m -> costs[m]).sum();
        // Summaries stand for readings that are gone, so they count for the freedoms that they take up.
        long freedom = IntStream.range(0, costs.length)
                        .filter(m -> !measurements.isDiscounted(m))
                        .mapToLong(measurements::readings)
                        .sum()
                - IntStream.range(0, variables.size())
                        .filter(graph::isMovable)
                        .mapToLong(variable -> variables.type(variable).freedoms)
                        .sum();
        double ratio = 2 * cost / (double) Math.max(1, freedom);
        // The worse the fit as a whole, the less it takes.
        boolean gross = Arrays.stream(counting)
                .anyMatch(m -> costs[m] * Math.max(1, ratio) > GROSS_COST && costs[m] > 2 * Gate.COST);
        if (!gross && !(ratio > POOR_FIT && cost > 2 * Gate.COST)) {
            return Optional.empty();
        }
        return Optional.of(String.format(
                Locale.ROOT,
                "%s The worst are %s. %s",
                ratio > 2
                        ? String.format(
                                Locale.ROOT,
                                "The map fits its measurements badly: the cost per degree of freedom is %.1f, where about 1 is expected.",
                                ratio)
                        : "The map fits some of its measurements badly.",
                worst(counting, costs),
                cause(counting, costs)));
    }

    /** Between poses that nearly coincide, a bearing is noise however good the sensor. */
    private boolean isTooShort(int m) {
        int from = measurements.from(m);
        int to = measurements.to(m);
        return Row.hasBearing(measurements.rows(), Row.LENGTH * m)
                && length(variables.x(to) - variables.x(from), variables.y(to) - variables.y(from))
                        < 5 * graph.options().minDistance();
    }

    private Optional<String> mostlyDiscounted(int robot, double[] costs) {
        IntList found = new IntList();
        for (int pose = graph.roster().get(robot).newest();
                measurements.discounted() > 0 && pose != NONE && found.size() < RECENT_LINKS;
                pose = graph.topology().previous(pose)) {
            int own = pose;
            graph.topology().forEachMeasurement(pose, m -> {
                if (!measurements.isBackbone(m) && graph.paths().newerPose(m) == own) {
                    found.add(m);
                }
            });
        }
        int[] recent = found.toArray();
        int[] discounted =
                Arrays.stream(recent).filter(measurements::isDiscounted).toArray();
        if (2 * discounted.length <= recent.length) {
            return Optional.empty();
        }
        return Optional.of(String.format(
                Locale.ROOT,
                "%d of the last %d measurements of '%s' are discounted, so it may be lost. The worst are %s. %s",
                discounted.length,
                recent.length,
                graph.roster().get(robot).name(),
                worst(discounted, costs),
                cause(recent, costs)));
    }

    private String worst(int[] among, double[] costs) {
        return Arrays.stream(among)
                .boxed()
                .sorted(Comparator.comparingDouble(m -> -costs[m]))
                .limit(NAMED)
                .map(m ->
                        String.format(Locale.ROOT, "%s (%.0fσ)", graph.labels().describe(m), Math.sqrt(2 * costs[m])))
                .collect(Collectors.joining(", "));
    }

    /** Outliers leave most measurements well below the worst. If all are off, their size in metres and radians tells why. */
    private String cause(int[] among, double[] costs) {
        int[] links =
                Arrays.stream(among).filter(m -> !measurements.isBackbone(m)).toArray();
        int[] judged = links.length > 0 ? links : among;
        double usual = quantile(
                Arrays.stream(judged).mapToDouble(m -> 2 * costs[m] / Math.max(1, measurements.readings(m))), 0.5);
        double mean = Arrays.stream(judged)
                .mapToDouble(m -> 2 * costs[m] / Math.max(1, measurements.readings(m)))
                .average()
                .orElse(0);
        if (largeAngles > 0) {
            return "The likely cause is angles in degrees.";
        }
        if (fitsBetterIf(links, seen -> new Pose2(seen.x(), -seen.y(), -seen.theta()))
                || fitsBetterIf(links, seen -> seen.between(Pose2.ORIGIN))) {
            return WRONG_FRAME;
        }
        boolean isOutliers = usual < mean / 2.5 || judged.length < NAMED;
        if (isOutliers && !graph.options().robust()) {
            return "The likely cause is wrong measurements or slipping wheels, which call for --robust.";
        }
        if (quantile(Arrays.stream(among).mapToDouble(this::relativeError), 0.75) > SENSELESS_ERROR) {
            return WRONG_FRAME
                    + (graph.options().robust() ? "" : " Many wrong measurements look alike, and call for --robust.");
        }
        return isOutliers
                ? "The likely cause is wrong measurements or slipping wheels that too few others contradict."
                : String.format(
                        Locale.ROOT,
                        "The likely cause is sigmas that are too small, by a factor of %.0f or more.",
                        Math.max(2, Math.sqrt(mean)));
    }

    /** Whether most links within one robot's path would suit its odometry far better if that were seen another way. */
    private boolean fitsBetterIf(int[] links, Function<Pose2, Pose2> otherWay) {
        int compared = 0;
        int better = 0;
        for (int m : links) {
            int from = measurements.from(m);
            int to = measurements.to(m);
            if (variables.robot(from) == variables.robot(to)) {
                Pose2 seen = variables.deadReckoned(from).between(variables.deadReckoned(to));
                compared++;
                better += 4 * graph.costAt(m, otherWay.apply(seen)) < graph.costAt(m, seen) ? 1 : 0;
            }
        }
        return compared >= NAMED && 3 * better > 2 * compared;
    }

    /** The largest of its errors, in radians or as a share of its length plus a metre. */
    private double relativeError(int m) {
        double[] rows = measurements.rows();
        int at = Row.LENGTH * m;
        Pose2 actual = variables.get(measurements.from(m)).between(variables.get(measurements.to(m)));
        Pose2 measured = Row.measuredMotion(rows, at);
        double length = length(actual.x(), actual.y());
        double scale = variables.isPose(measurements.from(m)) ? 1 + length : METRES_OF_A_PRIOR;
        return DoubleStream.of(
                        Row.hasTurn(rows, at) ? Pose2.wrap(actual.theta() - measured.theta()) : 0,
                        Row.hasBearing(rows, at)
                                ? Pose2.wrap(StrictMath.atan2(actual.y(), actual.x()) - Row.measuredBearing(rows, at))
                                : 0,
                        Row.hasDistance(rows, at) ? (length - Row.measuredDistance(rows, at)) / scale : 0,
                        Row.hasOffset(rows, at)
                                ? length(actual.x() - measured.x(), actual.y() - measured.y()) / scale
                                : 0)
                .map(Math::abs)
                .max()
                .orElse(0);
    }

    private static double length(double x, double y) {
        return Math.sqrt(x * x + y * y);
    }

    private static double quantile(DoubleStream values, double share) {
        double[] sorted = values.sorted().toArray();
        return sorted.length == 0 ? 0 : sorted[(int) (share * sorted.length)];
    }

    private static String count(long amount, String one, String several) {
        return amount + " " + (amount == 1 ? one : several);
    }

    void write(SavedOutput out) {
        out.writeLong(largeAngles);
    }

    void read(ByteBuffer in) {
        largeAngles = in.getLong();
    }
}
