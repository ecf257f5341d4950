package dev.homeward.solver.internal.fault;

import dev.homeward.solver.Finding;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.internal.Found;
import dev.homeward.solver.internal.Geometry;
import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.factor.PriorFactor;
import dev.homeward.solver.internal.factor.Summary;
import dev.homeward.solver.internal.graph.MeasurementTable;
import dev.homeward.solver.internal.graph.VariableTable;
import dev.homeward.solver.internal.newton.Gate;
import dev.homeward.solver.internal.newton.Loss;
import dev.homeward.solver.internal.newton.Row;
import dev.homeward.solver.internal.search.Trials;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/** The finding of a misfit that is spread over all readings of a kind, or that no explanation has taken from the trusted ones. */
final class PoorFit {
    /** Of the variance: errors over three times as large as stated. Real runs that are fit for use reach twice. */
    static final double POOR_FACTOR = 9;

    /** No sensor worth using is usually off by this much, in radians or as a share of the distance. Real homing reaches half. */
    private static final double SENSELESS_ERROR = 0.6;

    private static final String WRONG_FRAME =
            "a wrong frame or unit: x points forward and y left, angles run counter-clockwise, and a measurement leads from 'from' to 'to'";

    private final Trials trials;
    private final MeasurementTable measurements;

    private final Evidence evidence;
    /** A misfit between two kinds shows in both, so those that come near the worst are named too. The links come first. */
    private final List<Evidence.Level> poor;
    /** A robust loss fits some of such readings closely and gives up the others, which hides half their noise. */
    final Evidence withoutLoss;

    PoorFit(Trials trials, Evidence evidence) {
        this.trials = trials;
        this.evidence = evidence;
        measurements = trials.measurements;
        double worst =
                evidence.levels().stream().mapToDouble(Evidence.Level::factor).reduce(0, Math::max);
        poor = evidence.levels().stream()
                .filter(level -> worst > POOR_FACTOR && level.factor() > worst / 2)
                .sorted(Comparator.comparing(PoorFit::isOfSteps))
                .toList();
        withoutLoss = measureTrusted();
    }

    private static boolean isOfSteps(Evidence.Level level) {
        return level.kind() == Link.Kind.ODOMETRY;
    }

    private Evidence measureTrusted() {
        int[] doubted = poor.stream()
                .flatMapToInt(level -> Arrays.stream(edges(level))
                        .filter(edge -> trials.problem.loss(edge) == Loss.CAUCHY
                                && trials.evaluation.cost(edge) < Gate.FAR_OFF * level.factor()))
                .toArray();
        if (doubted.length == 0) {
            return evidence;
        }
        Trials.State before = trials.save();
        trials.setLoss(Loss.TRUSTED, doubted);
        Evidence trusted = trials.solve() ? new Evidence(trials) : evidence;
        before.restore();
        return trusted;
    }

    Optional<Found> finding() {
        return (poor.isEmpty() ? ofStrained() : Optional.of(ofLevels()))
                .map(message -> Found.of(Finding.Kind.POOR_FIT, message));
    }

    private int[] edges(Evidence.Level level) {
        return trials.edges(edge -> measurements.kind(edge).shownAs() == level.kind()
                && measurements.kind(edge).role().isOfARobot()
                && Row.has(level.term(), measurements.rows(), Row.LENGTH * edge)
                && !isTooShort(trials, edge));
    }

    private String ofLevels() {
        int[] edges = edges(poor.get(0));
        return Words.format(
                "The %s.%s The likely cause is %s.",
                poor.stream().map(this::describe).collect(Collectors.joining(", and the ")),
                // A step's own error is mostly absorbed, and so says little.
                isOfSteps(poor.get(0)) ? "" : " The worst: " + Words.worst(trials, edges) + ".",
                isWrongFrame(edges) ? WRONG_FRAME : "sigmas that are too small: widen them by that factor");
    }

    private String describe(Evidence.Level level) {
        double factor = withoutLoss.levels().stream()
                .filter(other -> !isOfSteps(other) && other.kind() == level.kind() && other.term() == level.term())
                .mapToDouble(Evidence.Level::factor)
                .reduce(level.factor(), Math::max);
        String readings = switch (level.term()) {
            case TURN -> level.kind() == Link.Kind.HOMING ? "compass readings" : "angles";
            case RANGE -> "distances";
            case OFFSET -> "positions";
            case BEARING -> "bearings";
        };
        return Words.format(
                "%s of %s events are about %.0f times as far off as their sigmas say",
                readings, level.kind().name().toLowerCase(Locale.ROOT), Math.sqrt(factor));
    }

    private Optional<String> ofStrained() {
        int[] strained = trials.edges(edge -> measurements.isBackbone(edge)
                && !measurements.is(edge, Summary.KIND)
                && !trials.isShelved(edge)
                && trials.evaluation.cost(edge) > Gate.FAR_OFF * evidence.noise());
        return strained.length == 0
                ? Optional.empty()
                : Optional.of(
                        "The map fits some measurements badly that it must trust, and no one fault explains that. The worst: "
                                + Words.worst(trials, strained)
                                + ". Check those, and the fixed poses and surveys near them.");
    }

    /** Between poses that nearly coincide, a bearing is noise however good the sensor. */
    static boolean isTooShort(Trials trials, int edge) {
        return Row.hasBearing(trials.measurements.rows(), Row.LENGTH * edge)
                && SENSELESS_ERROR / 4 * Geometry.length(trials.relative(edge))
                        < trials.problem.options().minDistance();
    }

    private boolean isWrongFrame(int[] edges) {
        return fitsBetterIf(edges, seen -> new Pose2(seen.x(), -seen.y(), -seen.theta()))
                || fitsBetterIf(edges, seen -> seen.between(Pose2.ORIGIN))
                || Evidence.median(Arrays.stream(edges).mapToDouble(this::relativeError)) > SENSELESS_ERROR;
    }

    /** Whether most links within one robot's path would suit its odometry far better if that were seen another way. */
    private boolean fitsBetterIf(int[] links, UnaryOperator<Pose2> otherWay) {
        VariableTable variables = trials.graph.variables();
        int compared = 0;
        int better = 0;
        for (int m : links) {
            int from = measurements.from(m);
            int to = measurements.to(m);
            if (variables.isPose(from) && variables.robot(from) == variables.robot(to)) {
                Pose2 seen = variables.deadReckoned(from).between(variables.deadReckoned(to));
                compared++;
                better += POOR_FACTOR * trials.graph.costAt(m, otherWay.apply(seen)) < trials.graph.costAt(m, seen)
                        ? 1
                        : 0;
            }
        }
        return compared >= Series.FEWEST && 2 * better > compared;
    }

    /** The largest of its errors, in radians or as a share of its length plus a metre. A prior has no length. */
    private double relativeError(int m) {
        double[] rows = measurements.rows();
        int at = Row.LENGTH * m;
        Pose2 actual = trials.relative(m);
        Pose2 measured = Row.measuredMotion(rows, at);
        double scale = measurements.is(m, PriorFactor.KIND) ? Double.POSITIVE_INFINITY : 1 + Geometry.length(actual);
        return DoubleStream.of(
                        Row.hasTurn(rows, at) ? Pose2.wrap(actual.theta() - measured.theta()) : 0,
                        Row.hasBearing(rows, at)
                                ? Pose2.wrap(StrictMath.atan2(actual.y(), actual.x()) - Row.measuredBearing(rows, at))
                                : 0,
                        Row.hasDistance(rows, at)
                                ? (Geometry.length(actual) - Row.measuredDistance(rows, at)) / scale
                                : 0,
                        Row.hasOffset(rows, at) ? Geometry.distance(actual, measured) / scale : 0)
                .map(Math::abs)
                .max()
                .orElse(0);
    }
}
