package dev.homeward.solver.internal.placement;

import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.Pose2;
import dev.homeward.solver.internal.Geometry;
import dev.homeward.solver.internal.Limits;
import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.newton.Gate;
import dev.homeward.solver.internal.newton.Linearisation;
import dev.homeward.solver.internal.newton.Loss;
import dev.homeward.solver.internal.newton.Matrix3;
import dev.homeward.solver.internal.newton.Row;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Fits the rigid motion of a part to its links: it descends from the best of many {@link Hypotheses}, under a Cauchy
 * loss. So the links that agree decide, and neither wrong ones nor the part's own drift can drag the fit far.
 */
public final class RigidFit {
    /** Of more, an even sample is taken. */
    public static final int MOST_LINKS = 48;

    private static final int DESCENTS = 8;

    /** A descent that needs more has started in the wrong place. */
    public static final int MOST_ITERATIONS = 30;

    /** Differences of cost that end a descent, and that are mere rounding. */
    private static final double SETTLED = 1e-3;

    private static final double ROUNDING = 1e-6;

    /** Levenberg and Marquardt's damping: at first, after a step that has failed, and where it gives up. */
    private static final double FIRST_DAMPING = 1e-9;

    private static final double RETREAT_DAMPING = 1e-4;
    private static final double LAST_DAMPING = 1e3;

    /** In radians, and as a share of the links' length: within this, a step of Newton's method is to be trusted. */
    private static final double NEARLY_LINEAR = 0.2;

    /** Errors of the poses do not average out as those of the links do, so more links than this add no certainty. */
    private static final int INDEPENDENT_LINKS = 4;

    /**
     * A local minimum.
     *
     * @param agreeingLinks those that it does not discount
     */
    public record Minimum(RigidMotion motion, double cost, int agreeingLinks, int agreeingReadings) {}

    /**
     * What the links say.
     *
     * @param nearest the minimum that the part's present place leads to
     * @param rivals the other minima that fit about as well as the best
     * @param determined whether the best is narrow in every direction
     */
    public record Result(Minimum best, Minimum nearest, double presentCost, List<Minimum> rivals, boolean determined) {
        private boolean isElsewhere() {
            return nearest.cost() > best.cost() + Gate.DOUBT;
        }

        /** Whether the part had better be moved than left to the solver. */
        public boolean isFarOff() {
            boolean turnsFar =
                    determined && Math.abs(plausible().motion().change().theta()) > 2 * NEARLY_LINEAR;
            return isElsewhere()
                    || turnsFar
                    || presentCost > Loss.CAUCHY.value(Gate.FAR_OFF) * Math.max(1, best.agreeingLinks()) + best.cost();
        }

        /** Of minima that fit about alike, the present place chooses. */
        public Minimum plausible() {
            return isElsewhere() || rivals.isEmpty() ? best : nearest;
        }

        /** Whether one solution clearly wins. Where links may be wrong, it needs readings to spare. */
        public boolean isDecisive(int freedoms, boolean robust) {
            return rivals.isEmpty() && isSupported(freedoms, robust);
        }

        public boolean isSupported(int freedoms, boolean robust) {
            return determined && (!robust || (best.agreeingLinks() >= 2 && best.agreeingReadings() >= freedoms + 2));
        }
    }

    private record Candidate(Pose2 motion, double cost) {}

    /** The normal equations by (x, y, turn), with what was counted on the way. */
    private static final class Normal {
        final double[] hessian = new double[9];
        final double[] gradient = new double[3];
        int agreeingLinks;
        int agreeingReadings;
        boolean anyPosition;
        double shortest = Double.POSITIVE_INFINITY;
    }

    private final List<Tether> links = new ArrayList<>();
    private final boolean turns;
    private final double minDistance;
    private final Linearisation term;
    private final double centreX;
    private final double centreY;

    /** Per link, (x, y, u₁, u₂) of its staying end, of its moving end as it was, and of that end as it is tried. */
    private final double[] ends;

    /** {@code turns} is false for a point. */
    public RigidFit(List<Tether> all, boolean turns, EstimatorOptions options) {
        this.turns = turns;
        minDistance = options.minDistance();
        term = new Linearisation(options);
        int count = Math.min(all.size(), MOST_LINKS);
        List<Tether> sample = IntStream.range(0, count)
                .mapToObj(i -> all.get(all.size() - 1 - (int) ((long) i * all.size() / count)))
                .toList();
        double x = 0;
        double y = 0;
        for (Tether link : sample) {
            x += link.moving().x() / count;
            y += link.moving().y() / count;
        }
        centreX = x;
        centreY = y;
        ends = new double[12 * count];
        for (Tether link : sample) {
            Tether centred = link.shifted(-x, -y);
            put(12 * links.size(), centred.staying());
            put(12 * links.size() + 4, centred.moving());
            links.add(centred);
        }
    }

    private void put(int at, Pose2 pose) {
        ends[at] = pose.x();
        ends[at + 1] = pose.y();
        ends[at + 2] = StrictMath.cos(pose.theta());
        ends[at + 3] = StrictMath.sin(pose.theta());
    }

    /** The minimum that the present place leads to. */
    public RigidMotion nearest() {
        return new RigidMotion(
                centreX, centreY, descend(candidate(Pose2.ORIGIN)).motion());
    }

    /** The lowest minimum, even if it is a wide one. */
    public Minimum lowest() {
        return describe(Collections.min(minima(candidate(Pose2.ORIGIN)), Comparator.comparingDouble(Candidate::cost)));
    }

    /** The distinct minima that were found, the best first, however badly they fit. */
    public List<RigidMotion> alternatives() {
        List<Pose2> distinct = new ArrayList<>();
        for (Candidate minimum : minima(candidate(Pose2.ORIGIN)).stream()
                .sorted(Comparator.comparingDouble(Candidate::cost))
                .toList()) {
            double reach = reach(minimum.motion());
            if (distinct.stream().noneMatch(other -> isNear(other, minimum.motion(), reach))) {
                distinct.add(minimum.motion());
            }
        }
        return distinct.stream()
                .map(motion -> new RigidMotion(centreX, centreY, motion))
                .toList();
    }

    /** The first is the one that the present place leads to. */
    private List<Candidate> minima(Candidate present) {
        List<Candidate> minima = new ArrayList<>(List.of(descend(present)));
        List<Pose2> visited = new ArrayList<>();
        for (Candidate start : Hypotheses.of(links, turns).stream()
                .map(this::candidate)
                .sorted(Comparator.comparingDouble(Candidate::cost))
                .toList()) {
            double reach = minima.size() > DESCENTS ? 0 : reach(start.motion());
            if (minima.size() <= DESCENTS
                    && visited.stream().noneMatch(other -> isNear(other, start.motion(), reach))) {
                minima.add(descend(start));
                visited.add(start.motion());
                visited.add(minima.get(minima.size() - 1).motion());
            }
        }
        return minima;
    }

    public Result fit() {
        return fit(Gate.COST);
    }

    /** Minima whose cost is within the {@code margin} of the best are its rivals. */
    public Result fit(double margin) {
        Candidate present = candidate(Pose2.ORIGIN);
        List<Candidate> minima = minima(present);
        Candidate best = minima.stream()
                .reduce((a, b) -> b.cost() < a.cost() - ROUNDING ? b : a)
                .orElseThrow();
        Normal normal = normal(best.motion());
        Matrix3 information = Matrix3.of(normal.hessian);
        List<Minimum> rivals = minima.stream()
                .filter(other -> other.cost() < best.cost() + margin
                        && information.form(difference(other.motion(), best.motion())) / 2 > Gate.COST)
                .map(this::describe)
                .toList();
        boolean determined = isDetermined(best.motion(), normal);
        if (!determined && links.stream().noneMatch(Tether::givesDistance)) {
            // Bearings that do not cross fit best at infinity.
            return new Result(describe(present), describe(present), present.cost(), List.of(), false);
        }
        return new Result(describe(best), describe(minima.get(0)), present.cost(), rivals, determined);
    }

    private Minimum describe(Candidate minimum) {
        Normal normal = normal(minimum.motion());
        return new Minimum(
                new RigidMotion(centreX, centreY, minimum.motion()),
                minimum.cost(),
                normal.agreeingLinks,
                normal.agreeingReadings);
    }

    private boolean isDetermined(Pose2 motion, Normal normal) {
        Matrix3 covariance = Matrix3.of(normal.hessian).inverse();
        double caution = Math.max(1, (double) normal.agreeingLinks / INDEPENDENT_LINKS);
        double metres = Math.sqrt(caution * (covariance.get(0, 0) + covariance.get(1, 1)));
        boolean knowsTurn = !turns || Math.sqrt(covariance.get(2, 2)) < NEARLY_LINEAR;
        return knowsTurn
                && metres
                        < (normal.anyPosition
                                ? Limits.COORDINATE_METRES
                                : NEARLY_LINEAR * (turns ? reach(motion) : normal.shortest));
    }

    private static boolean isNear(Pose2 a, Pose2 b, double reach) {
        double[] apart = difference(a, b);
        return Math.abs(apart[2]) < 2 * NEARLY_LINEAR
                && Geometry.length(apart[0], apart[1]) <= 2 * NEARLY_LINEAR * reach;
    }

    private static double[] difference(Pose2 a, Pose2 b) {
        return new double[] {a.x() - b.x(), a.y() - b.y(), Pose2.wrap(a.theta() - b.theta())};
    }

    /** The median length of the links. */
    private double reach(Pose2 motion) {
        move(motion);
        return IntStream.range(0, links.size())
                .mapToDouble(this::length)
                .sorted()
                .skip(links.size() / 2)
                .findFirst()
                .orElse(0);
    }

    private double length(int link) {
        return Geometry.length(ends[12 * link + 8] - ends[12 * link], ends[12 * link + 9] - ends[12 * link + 1]);
    }

    /** Levenberg-Marquardt. The damping leaves what no link determines as it was. */
    private Candidate descend(Candidate start) {
        Candidate here = start;
        double damping = FIRST_DAMPING;
        for (int iteration = 0; iteration < MOST_ITERATIONS && damping < LAST_DAMPING; iteration++) {
            Normal normal = normal(here.motion());
            Matrix3 hessian = Matrix3.of(normal.hessian);
            double ofShift = damping * (hessian.get(0, 0) + hessian.get(1, 1)) + Double.MIN_NORMAL;
            double[] step = hessian.plus(1, Matrix3.diagonal(ofShift, ofShift, damping * hessian.get(2, 2) + ofShift))
                    .inverse()
                    .times(normal.gradient);
            Pose2 at = here.motion();
            Candidate next = candidate(new Pose2(at.x() - step[0], at.y() - step[1], Pose2.wrap(at.theta() - step[2])));
            double gain = here.cost() - next.cost();
            here = gain > 0 ? next : here;
            if (Math.abs(gain) < SETTLED) {
                break;
            }
            damping = gain > 0 ? damping / 10 : Math.max(RETREAT_DAMPING, 30 * damping);
        }
        return here;
    }

    private void move(Pose2 motion) {
        double cos = StrictMath.cos(motion.theta());
        double sin = StrictMath.sin(motion.theta());
        for (int at = 4; at < ends.length; at += 12) {
            ends[at + 4] = motion.x() + cos * ends[at] - sin * ends[at + 1];
            ends[at + 5] = motion.y() + sin * ends[at] + cos * ends[at + 1];
            ends[at + 6] = cos * ends[at + 2] - sin * ends[at + 3];
            ends[at + 7] = sin * ends[at + 2] + cos * ends[at + 3];
        }
    }

    private Candidate candidate(Pose2 motion) {
        move(motion);
        double cost = 0;
        for (int i = 0; i < links.size(); i++) {
            Tether link = links.get(i);
            double own = term.cost(ends, from(i), to(i), link.rows(), link.at());
            // The solver leaves a distance out between poses that coincide, which must not pass for a perfect fit.
            boolean collapsed =
                    length(i) <= minDistance && Row.measuredDistance(link.rows(), link.at()) > 2 * minDistance;
            cost += Loss.CAUCHY.value(collapsed ? Limits.COORDINATE_METRES : own);
        }
        return new Candidate(motion, cost);
    }

    private int from(int link) {
        return 12 * link + (links.get(link).movingSees() ? 8 : 0);
    }

    private int to(int link) {
        return 12 * link + (links.get(link).movingSees() ? 0 : 8);
    }

    private Normal normal(Pose2 motion) {
        move(motion);
        Normal normal = new Normal();
        for (int i = 0; i < links.size(); i++) {
            Tether link = links.get(i);
            double weight = Loss.CAUCHY.weight(term.linearise(ends, from(i), to(i), link.rows(), link.at()));
            // The turn carries the moving end around the shifted centre.
            double[] lever = {motion.y() - ends[12 * i + 9], ends[12 * i + 8] - motion.x(), 1};
            add(normal, weight, link.movingSees() ? 0 : 3, Matrix3.of(1, 0, 0, 0, 1, 0, lever[0], lever[1], 1));
            if (weight >= Link.DISCOUNTED_BELOW) {
                normal.agreeingLinks++;
                normal.shortest = Math.min(normal.shortest, length(i));
                normal.agreeingReadings += Row.readings(link.rows(), link.at());
                normal.anyPosition |= link.givesPosition();
            }
        }
        if (!turns) {
            normal.hessian[2] = normal.hessian[5] = normal.hessian[6] = normal.hessian[7] = normal.gradient[2] = 0;
            normal.hessian[8] = 1;
        }
        return normal;
    }

    private void add(Normal normal, double weight, int first, Matrix3 chain) {
        double[] own = new double[9];
        Arrays.setAll(own, k -> term.hessian(first + k / 3, first + k % 3));
        Matrix3 hessian = chain.around(Matrix3.of(own));
        double[] gradient = chain.times(term.gradient(first), term.gradient(first + 1), term.gradient(first + 2));
        for (int k = 0; k < 9; k++) {
            normal.hessian[k] += weight * hessian.get(k / 3, k % 3);
        }
        for (int k = 0; k < 3; k++) {
            normal.gradient[k] += weight * gradient[k];
        }
    }
}
