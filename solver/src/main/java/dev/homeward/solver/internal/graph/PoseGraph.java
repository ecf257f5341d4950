package dev.homeward.solver.internal.graph;

import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseEstimate;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.factor.Kind;
import dev.homeward.solver.internal.factor.OdometryFactor;
import dev.homeward.solver.internal.newton.LocalTerm;
import dev.homeward.solver.internal.newton.Loss;
import dev.homeward.solver.internal.newton.Row;
import dev.homeward.solver.internal.saved.Saved;
import dev.homeward.solver.internal.saved.SavedOutput;
import dev.homeward.solver.internal.saved.Section;
import dev.homeward.solver.internal.saved.Snapshot;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The poses and measurements of one map.
 *
 * <p>Between solves, each pose's multiplier equals −u·∂F/∂u over all its terms. Adding a measurement keeps that true
 * by taking the new term's share off the carried value, which is the multipliers' warm start.
 */
public final class PoseGraph {
    /** No pose, or no measurement. */
    public static final int NONE = -1;

    private final VariableTable variables = new VariableTable();
    private final MeasurementTable measurements = new MeasurementTable();
    private final Topology topology = new Topology();
    private final Totals totals = new Totals();
    private final List<Robot> robots = new ArrayList<>();
    private final Map<String, Integer> robotByName = new HashMap<>();
    private final LocalTerm term = new LocalTerm();
    private EstimatorOptions options;
    private int retiredCount;
    private int surveyedCount;

    public PoseGraph(EstimatorOptions options) {
        this.options = options;
        term.configure(options);
    }

    public EstimatorOptions options() {
        return options;
    }

    /** The multipliers and totals are then out of date, until all measurements are evaluated again. */
    public void setOptions(EstimatorOptions value) {
        options = value;
        term.configure(value);
    }

    public VariableTable variables() {
        return variables;
    }

    public MeasurementTable measurements() {
        return measurements;
    }

    public Topology topology() {
        return topology;
    }

    public Totals totals() {
        return totals;
    }

    public int robotCount() {
        return robots.size();
    }

    public Robot robot(int index) {
        return robots.get(index);
    }

    /** The poses that are not retired. */
    public int liveCount() {
        return variables.size() - retiredCount;
    }

    public int surveyedCount() {
        return surveyedCount;
    }

    /** NONE if there is no such pose, or it is retired. */
    public int find(String robot, long id) {
        Integer index = robotByName.get(robot);
        return index == null ? NONE : robots.get(index).find(id);
    }

    public int newestOf(String robot) {
        Integer index = robotByName.get(robot);
        return index == null ? NONE : robots.get(index).newest();
    }

    /** For an id that {@link #find} does not know. Ids that neither rise nor fall over time give no answer. */
    public boolean wasRetired(String name, long id) {
        Integer index = robotByName.get(name);
        if (index == null) {
            return false;
        }
        Robot robot = robots.get(index);
        return robot.isAmongRetired(id) && !robot.isAmongRetired(variables.id(robot.newest()));
    }

    /** Whether a solve may move the pose. */
    public boolean isMovable(int pose) {
        return !variables.isSettled(pose) && !topology.holdsItsPart(pose);
    }

    public Loss loss(int measurement) {
        if (!options.robust()) {
            return Loss.TRUSTED;
        }
        return measurements.isShelved(measurement)
                ? Loss.MUTED
                : measurements.kind(measurement).robustLoss();
    }

    public int addPose(String robotName, long id, Pose2 at, Pose2 deadReckoned) {
        int index = robotByName.computeIfAbsent(robotName, name -> {
            robots.add(new Robot(name));
            return robots.size() - 1;
        });
        int pose = variables.add(index, id);
        variables.makeDue(pose);
        variables.set(pose, at);
        variables.notePublished(pose);
        variables.setDeadReckoned(pose, deadReckoned);
        if (pose == 0) {
            variables.mark(pose, Flag.FIXED);
        }
        indexPose(pose);
        return pose;
    }

    public void survey(int pose) {
        variables.mark(pose, Flag.FIXED);
        variables.mark(pose, Flag.SURVEYED);
        topology.anchor(pose);
        surveyedCount++;
    }

    void retire(int pose) {
        variables.mark(pose, Flag.RETIRED);
        robots.get(variables.robot(pose)).retire(variables.id(pose));
        topology.anchor(pose);
        retiredCount++;
    }

    public int addMeasurement(Kind kind, int from, int to, double[] row, long digest) {
        int measurement = measurements.add(kind, from, to, row, digest);
        boolean placesPart = partToPlace(from, to) != NONE;
        totals.addRedundantReadings(measurements.readings(measurement) - (placesPart ? 3 : 0));
        topology.addMeasurement(measurement, from, to);

        LocalTerm evaluated = evaluate(measurement);
        double weight = loss(measurement).weight(evaluated.cost());
        variables.setMultiplier(from, variables.multiplier(from) - weight * evaluated.radial());
        variables.setMultiplier(to, variables.multiplier(to) - weight * evaluated.radialTo());
        measurements.setWeight(measurement, weight);
        totals.add(evaluated.cost(), evaluated.cost(loss(measurement)));
        return measurement;
    }

    /** The end whose part a measurement between the two would be the first to place, or NONE. */
    public int partToPlace(int from, int to) {
        if (topology.part(from) == topology.part(to) || (topology.isAnchored(from) && topology.isAnchored(to))) {
            return NONE;
        }
        if (topology.isAnchored(from) || topology.isAnchored(to)) {
            return topology.isAnchored(from) ? to : from;
        }
        return topology.part(to) > topology.part(from) ? to : from;
    }

    /** Moves a pose to {@code target}, and its whole part with it. That changes no cost and no multiplier. */
    public void movePart(int pose, Pose2 target) {
        Pose2 before = variables.get(pose);
        int member = pose;
        do {
            variables.set(member, target.compose(before.between(variables.get(member))));
            member = topology.nextInPart(member);
        } while (member != pose);
    }

    /** The result holds until the next call. */
    LocalTerm evaluate(int measurement) {
        term.place(
                variables.numbers(),
                VariableTable.STRIDE * measurements.from(measurement),
                VariableTable.STRIDE * measurements.to(measurement));
        term.evaluateAfresh(measurements.rows(), Row.LENGTH * measurement);
        return term;
    }

    /** What a measurement would cost if its second variable lay there, seen from its first. */
    public double costAt(int measurement, Pose2 relative) {
        term.place(relative);
        term.evaluateAfresh(measurements.rows(), Row.LENGTH * measurement);
        return term.cost();
    }

    /** The odometry between two poses, in either direction, or NONE. */
    public int odometryBetween(int a, int b) {
        int forward = odometryFromTo(a, b);
        return forward != NONE ? forward : odometryFromTo(b, a);
    }

    private int odometryFromTo(int from, int to) {
        int m = topology.firstFrom(from);
        while (m != NONE && !(measurements.to(m) == to && measurements.is(m, OdometryFactor.KIND))) {
            m = topology.nextFrom(m);
        }
        return m;
    }

    /** What an odometry or closure measured. */
    public Pose2 motion(int measurement) {
        return Row.measuredMotion(measurements.rows(), Row.LENGTH * measurement);
    }

    public PoseId name(int pose) {
        return new PoseId(robots.get(variables.robot(pose)).name(), variables.id(pose));
    }

    public PoseEstimate estimate(int pose) {
        return estimate(pose, variables.get(pose));
    }

    public PoseEstimate estimate(int pose, Pose2 at) {
        return new PoseEstimate(
                robots.get(variables.robot(pose)).name(),
                variables.id(pose),
                variables.time(pose),
                at.x(),
                at.y(),
                at.theta());
    }

    /** For a homing or closure. */
    public Link link(int measurement) {
        return new Link(
                measurements.kind(measurement).shownAs(),
                name(measurements.from(measurement)),
                name(measurements.to(measurement)),
                measurements.weight(measurement));
    }

    /** Rebuilds all that follows from the two tables. */
    void reindex() {
        robots.forEach(Robot::forgetPoses);
        retiredCount = 0;
        surveyedCount = 0;
        for (int pose = 0; pose < variables.size(); pose++) {
            indexPose(pose);
        }
        for (int m = 0; m < measurements.size(); m++) {
            topology.addMeasurement(m, measurements.from(m), measurements.to(m));
        }
    }

    private void indexPose(int pose) {
        Robot robot = robots.get(variables.robot(pose));
        topology.addPose(pose, robot.newest());
        robot.advanceTo(pose);
        if (variables.is(pose, Flag.RETIRED)) {
            retiredCount++;
        } else {
            robot.hold(variables.id(pose), pose);
        }
        if (variables.isSettled(pose)) {
            topology.anchor(pose);
        }
        surveyedCount += variables.is(pose, Flag.SURVEYED) ? 1 : 0;
    }

    public void write(SavedOutput out) {
        out.section(Section.ROBOTS, section -> {
            section.writeInt(robots.size());
            robots.forEach(robot -> robot.write(section));
        });
        out.section(Section.VARIABLES, variables::write);
        out.section(Section.MEASUREMENTS, measurements::write);
        out.section(Section.TOTALS, totals::write);
    }

    /** Fills an empty graph. */
    public void read(Snapshot saved) {
        ByteBuffer in = saved.section(Section.ROBOTS);
        for (int i = 0, count = Saved.count(in, 1); i < count; i++) {
            robots.add(Robot.read(in));
            robotByName.put(robots.get(i).name(), i);
        }
        variables.read(saved.section(Section.VARIABLES));
        measurements.read(saved.section(Section.MEASUREMENTS));
        totals.read(saved.section(Section.TOTALS));
        reindex();
    }

    /** About what {@link #write} takes. */
    public long savedBytes() {
        return (long) VariableTable.SAVED_BYTES * variables.size()
                + (MeasurementTable.SAVED_BYTES + 80L) * measurements.size();
    }
}
