package dev.homeward.solver.internal.graph;

import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.PoseId;
import dev.homeward.solver.internal.factor.Kind;
import dev.homeward.solver.internal.factor.Summary;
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
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The variables and measurements of one map.
 *
 * <p>Between solves, each pose's multiplier equals −u·∂F/∂u over all its terms. Adding a measurement keeps that true
 * by taking the new term's share off the carried value, which is the multipliers' warm start.
 */
public final class PoseGraph {
    /** No variable, or no measurement. */
    public static final int NONE = -1;

    private final VariableTable variables = new VariableTable();
    private final MeasurementTable measurements = new MeasurementTable();
    private final Topology topology = new Topology();
    private final Totals totals = new Totals();
    private final Paths paths = new Paths(variables, measurements, topology);
    private final Labels labels = new Labels(this);
    private final List<Robot> robots = new ArrayList<>();
    private final Map<String, Integer> robotByName = new HashMap<>();
    private final Map<String, Integer> landmarkByName = new HashMap<>();
    private final Recency recency = new Recency();
    private final LocalTerm term = new LocalTerm();
    private EstimatorOptions options;
    private Census census = new Census();
    private int origin = NONE;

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

    public Paths paths() {
        return paths;
    }

    public Labels labels() {
        return labels;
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

    public Census census() {
        return census;
    }

    /** NONE if it has none. */
    public int robotIndex(String robot) {
        return robotByName.getOrDefault(robot, NONE);
    }

    /** NONE if it has no place yet, or was released. */
    public int findLandmark(String name) {
        return landmarkByName.getOrDefault(name, NONE);
    }

    /** NONE if there is no such pose, or it is retired. */
    public int find(PoseId pose) {
        Integer index = robotByName.get(pose.robot());
        return index == null ? NONE : robots.get(index).find(pose.id());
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
        return !variables.is(pose, Flag.FIXED) && !topology.holdsItsPart(pose);
    }

    public Loss loss(int measurement) {
        if (!options.robust()) {
            return Loss.TRUSTED;
        }
        return measurements.isShelved(measurement)
                ? Loss.MUTED
                : measurements.kind(measurement).robustLoss();
    }

    public int addPose(PoseId id, Pose2 at, Pose2 deadReckoned) {
        int index = robotByName.computeIfAbsent(id.robot(), name -> {
            robots.add(new Robot(name));
            return robots.size() - 1;
        });
        int superseded = robots.get(index).newest();
        int pose = variables.add(Variable.POSE, index, id.id());
        variables.setDeadReckoned(pose, deadReckoned);
        enter(pose, at);
        if (superseded != NONE) {
            enlistIfMortal(superseded);
        }
        return pose;
    }

    public int addLandmark(Variable type, String name, Pose2 at) {
        int landmark = variables.add(type, NONE, 0);
        variables.name(landmark, name);
        enter(landmark, at);
        return landmark;
    }

    private void enter(int variable, Pose2 at) {
        variables.makeDue(variable);
        variables.set(variable, at);
        variables.notePublished(variable);
        index(variable);
    }

    /** The variable for the map's frame, which is made when it is first needed. */
    public int origin() {
        if (origin == NONE) {
            int made = variables.add(Variable.ORIGIN, NONE, 0);
            variables.mark(made, Flag.FIXED);

            index(made);
        }
        return origin;
    }

    /** Marks a variable with a flag that the census, the anchors or the order of retiring depend on. */
    public void mark(int variable, Flag flag) {
        census.count(variables, variable, -1);
        variables.mark(variable, flag);
        census.count(variables, variable, 1);
        if (flag == Flag.FIXED) {
            topology.anchor(variable);
        }
        if (variables.isLasting(variable) || flag == Flag.RETIRED) {
            recency.remove(variable);
        }
    }

    /** Undoes {@link Flag#KEPT} or {@link Flag#ASSUMED}. */
    public void unmark(int variable, Flag flag) {
        census.count(variables, variable, -1);
        variables.unmark(variable, flag);
        census.count(variables, variable, 1);
        enlistIfMortal(variable);
    }

    private void enlistIfMortal(int pose) {
        if (!variables.isLasting(pose)
                && !variables.is(pose, Flag.RETIRED)
                && robots.get(variables.robot(pose)).newest() != pose
                && !recency.contains(pose)) {
            recency.append(pose);
        }
    }

    /** Lets go of an origin that was only assumed, because the map has been given something of the world. Returns whether there was one. */
    public boolean releaseAssumedOrigin() {
        if (census.assumed() == 0) {
            return false;
        }
        for (int variable = 0; variable < variables.size(); variable++) {
            if (variables.is(variable, Flag.ASSUMED)) {
                variables.unmark(variable, Flag.ASSUMED);
                variables.unmark(variable, Flag.FIXED);
                variables.mark(variable, Flag.LOOSE);
            }
            if (!variables.is(variable, Flag.FIXED)) {
                variables.mark(variable, Flag.UNTIED);
            }
        }
        reindex();
        return true;
    }

    /** The pose that has gone unused the longest, of those that may retire, or NONE. */
    public int longestUnused() {
        return recency.oldest();
    }

    /** For a pose or a landmark. */
    public void retire(int variable) {
        mark(variable, Flag.RETIRED);
        if (variables.isPose(variable)) {
            robots.get(variables.robot(variable)).retire(variables.id(variable));
        } else {
            landmarkByName.remove(variables.landmark(variable));
            variables.unmark(variable, Flag.DUE);
        }
    }

    public int addMeasurement(Kind kind, int from, int to, double[] row, long digest) {
        int measurement = measurements.add(kind, from, to, row, digest);
        int placed = partToPlace(from, to);
        int freedoms = placed == NONE ? 0 : topology.isAlone(placed) ? variables.type(placed).freedoms : 3;
        totals.addRedundantReadings(measurements.readings(measurement) - freedoms);
        topology.addMeasurement(measurement, from, to);
        use(from);
        use(to);

        LocalTerm evaluated = evaluate(measurement);
        double weight = loss(measurement).weight(evaluated.cost());
        variables.setMultiplier(from, variables.multiplier(from) - weight * evaluated.radial());
        variables.setMultiplier(to, variables.multiplier(to) - weight * evaluated.radialTo());
        measurements.setWeight(measurement, weight);
        totals.add(evaluated.cost(), evaluated.cost(loss(measurement)));
        return measurement;
    }

    private void use(int variable) {
        if (recency.contains(variable)) {
            recency.append(variable);
        }
    }

    /** Multipliers and totals are then out of date, until all measurements are evaluated again. */
    public void addSummary(int from, int to, double[] row) {
        topology.addMeasurement(measurements.add(Summary.KIND, from, to, row, 0), from, to);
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
    public LocalTerm evaluate(int measurement) {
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

    /** Keeps the chosen measurements, and drops the retired variables that none of them names. It renumbers both. */
    public void compact(IntPredicate chosen) {
        measurements.retain(chosen);
        boolean[] tied = new boolean[variables.size()];
        for (int m = 0; m < measurements.size(); m++) {
            tied[measurements.from(m)] = true;
            tied[measurements.to(m)] = true;
        }
        int[] newNumber = new int[variables.size()];
        int kept = 0;
        for (int variable = 0; variable < variables.size(); variable++) {
            newNumber[variable] = tied[variable] || !variables.is(variable, Flag.RETIRED) ? kept++ : NONE;
        }
        variables.renumber(newNumber);
        measurements.renumberPoses(newNumber);
        recency.renumber(newNumber);
        reindex();
    }

    /** Rebuilds all that follows from the two tables. */
    private void reindex() {
        robots.forEach(Robot::forgetPoses);
        landmarkByName.clear();
        census = new Census();
        for (int variable = 0; variable < variables.size(); variable++) {
            index(variable);
        }
        for (int m = 0; m < measurements.size(); m++) {
            topology.addMeasurement(m, measurements.from(m), measurements.to(m));
        }
    }

    private void index(int variable) {
        boolean live = !variables.is(variable, Flag.RETIRED);
        int previous = NONE;
        if (variables.isPose(variable)) {
            Robot robot = robots.get(variables.robot(variable));
            previous = robot.newest();
            robot.advanceTo(variable);
            if (live) {
                robot.hold(variables.id(variable), variable);
            }
        } else if (variables.type(variable) == Variable.ORIGIN) {
            origin = variable;
        } else if (live) {
            landmarkByName.put(variables.landmark(variable), variable);
        }
        topology.addPose(variable, previous);
        if (variables.is(variable, Flag.FIXED)) {
            topology.anchor(variable);
        }
        census.count(variables, variable, 1);
    }

    public void write(SavedOutput out) {
        out.section(Section.ROBOTS, section -> {
            section.writeInt(robots.size());
            robots.forEach(robot -> robot.write(section));
        });
        out.section(Section.VARIABLES, variables::write);
        out.section(Section.MEASUREMENTS, measurements::write);
        out.section(Section.TOTALS, totals::write);
        out.section(Section.RECENCY, recency::write);
        out.section(Section.MARGINALS, section -> variables.marginals().write(section, variables.size()));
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
        saved.ifPresent(Section.MARGINALS, variables.marginals()::read);
        reindex();
        saved.ifPresent(Section.RECENCY, order -> {
            for (int left = Saved.count(order, Integer.BYTES); left > 0; left--) {
                enlistIfMortal(Objects.checkIndex(order.getInt(), variables.size()));
            }
        });
        // Where no order was saved, age stands in for it.
        IntStream.range(0, variables.size()).forEach(this::enlistIfMortal);
    }

    /** About what {@link #write} takes. */
    public long savedBytes() {
        return (long) VariableTable.SAVED_BYTES * variables.size()
                + (MeasurementTable.SAVED_BYTES + 80L) * measurements.size();
    }
}
