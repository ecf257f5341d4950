package dev.homeward.solver.internal.fault;

import dev.homeward.solver.Finding;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.internal.Found;
import dev.homeward.solver.internal.Geometry;
import dev.homeward.solver.internal.factor.Factor;
import dev.homeward.solver.internal.factor.PriorFactor;
import dev.homeward.solver.internal.factor.VariableId;
import dev.homeward.solver.internal.graph.MeasurementTable;
import dev.homeward.solver.internal.graph.PoseGraph;
import dev.homeward.solver.internal.newton.Gate;
import dev.homeward.solver.internal.newton.Row;
import dev.homeward.solver.internal.saved.SavedOutput;
import dev.homeward.solver.internal.sparse.IntList;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** The findings of numbers in the wrong unit or order, which need no solve: degrees, and priors that are no map of the track. */
final class Units {
    /** An angle beyond a whole turn and then some is not one that was merely left unwrapped. */
    private static final double LARGEST_RADIANS = 2 * Math.PI + 1;

    /** A degree is about 100 km. Priors that move less than this share of the track, but with it, are in degrees. */
    private static final double METRES_AS_DEGREES = 1e-4;

    /** Over so many priors, dead reckoning has the shape of the track. */
    private static final int PRIORS_AT_ONCE = 128;

    private final PoseGraph graph;
    private long largeAngles;

    Units(PoseGraph graph) {
        this.graph = graph;
    }

    /** Angles are kept as directions, so this is the only chance to see them. A heading may count whole turns. */
    Optional<Found> ofAngles(Factor factor, Row row) {
        if (row.largestAngle() <= LARGEST_RADIANS || !(factor.from() instanceof VariableId.OfPose)) {
            return Optional.empty();
        }
        largeAngles++;
        return ofAngles();
    }

    Optional<Found> ofAngles() {
        return largeAngles == 0
                ? Optional.empty()
                : Optional.of(Found.of(
                        Finding.Kind.UNITS,
                        (largeAngles == 1 ? "1 measurement has an angle" : largeAngles + " measurements have angles")
                                + " beyond a whole turn, which looks like degrees; all angles must be in radians."));
    }

    /** For each robot, from the priors of its newest stretch. */
    List<Found> ofPriors() {
        MeasurementTable measurements = graph.measurements();
        Map<Integer, IntList> priors = new TreeMap<>();
        for (int m = measurements.size() - 1; m >= 0; m--) {
            if (measurements.is(m, PriorFactor.KIND) && Row.hasOffset(measurements.rows(), Row.LENGTH * m)) {
                IntList own =
                        priors.computeIfAbsent(graph.variables().robot(measurements.to(m)), unused -> new IntList());
                if (own.size() < PRIORS_AT_ONCE) {
                    own.add(m);
                }
            }
        }
        return priors.values().stream()
                .flatMap(own -> ofPriors(own.toArray()).stream())
                .toList();
    }

    /** Fits the track to the priors by a turn and a scale, and by a reflection and a scale. */
    private Optional<Found> ofPriors(int[] priors) {
        List<Pose2> said =
                centred(Arrays.stream(priors).mapToObj(graph.paths()::motion).toList());
        List<Pose2> track = centred(Arrays.stream(priors)
                .mapToObj(
                        m -> graph.variables().deadReckoned(graph.measurements().to(m)))
                .toList());
        double xx = 0, xy = 0, yx = 0, yy = 0, ofSaid = 0, ofTrack = 0;
        for (int i = 0; i < priors.length; i++) {
            Pose2 a = track.get(i);
            Pose2 b = said.get(i);
            xx += a.x() * b.x();
            xy += a.x() * b.y();
            yx += a.y() * b.x();
            yy += a.y() * b.y();
            ofTrack += a.x() * a.x() + a.y() * a.y();
            ofSaid += b.x() * b.x() + b.y() * b.y();
        }
        double turned = Geometry.length(xx + yy, xy - yx);
        double mirrored = Geometry.length(xx - yy, xy + yx);
        double leftByTurn = ofSaid - turned * turned / ofTrack;
        double leftByMirror = ofSaid - mirrored * mirrored / ofTrack;
        double scale = Math.max(turned, mirrored) / ofTrack;
        String problem;
        if (scale < METRES_AS_DEGREES && isFarBetter(Math.min(leftByTurn, leftByMirror), ofSaid, priors.length)) {
            problem = "follow its track, but at " + Words.format("1:%.0f", 1 / scale)
                    + ", as latitudes and longitudes do. Send metres east and north of a datum.";
        } else if (isFarBetter(leftByMirror, leftByTurn, priors.length) && StrictMath.round(scale) == 1) {
            problem =
                    "are a mirror image of its track, so x and y are swapped or one has the wrong sign. Send east as x and north as y.";
        } else {
            return Optional.empty();
        }
        String robot = graph.labels().name(graph.measurements().to(priors[0])).robot();
        return Optional.of(Found.of(Finding.Kind.UNITS, "The priors of '" + robot + "' " + problem)
                .ofRobot(robot));
    }

    /** By the likelihood of two sums of squares, whatever the noise; and by half, as drift and gaps fit either way a little. */
    private static boolean isFarBetter(double squares, double thanSquares, int count) {
        return 2 * squares < thanSquares
                && (count - Series.FEWEST) * StrictMath.log(thanSquares / Math.max(0, squares)) > Gate.GROSS;
    }

    private static List<Pose2> centred(List<Pose2> points) {
        Pose2 centre = new Pose2(
                points.stream().mapToDouble(Pose2::x).reduce(0, Double::sum) / points.size(),
                points.stream().mapToDouble(Pose2::y).reduce(0, Double::sum) / points.size(),
                0);
        return points.stream().map(centre::between).toList();
    }

    void write(SavedOutput out) {
        out.writeLong(largeAngles);
    }

    void read(ByteBuffer in) {
        largeAngles = in.getLong();
    }
}
