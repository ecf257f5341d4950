package dev.homeward.solver.internal.placement;

import dev.homeward.solver.Pose2;
import dev.homeward.solver.internal.Geometry;
import dev.homeward.solver.internal.Limits;
import dev.homeward.solver.internal.newton.Row;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Motions of a part, about the origin, that one or two of its links would agree with. Once the turn is chosen, a link
 * leaves the shift a point, a ray or a circle, and two of those meet in at most two places.
 */
final class Hypotheses {
    /** With half of the links wrong, all of these pairs hold a wrong one once in a thousand fits. */
    private static final int PAIRS = 24;

    /** Tried where no link gives the turn. Descent makes up the 11° that the nearest may be off. */
    private static final int TURNS = 16;

    /** A circle around (x, y), of radius 0 for a point; or a ray from there, with a radius of NaN. */
    private record Locus(double x, double y, double radius, double cos, double sin) {
        boolean isRay() {
            return Double.isNaN(radius);
        }
    }

    private final List<Pose2> motions = new ArrayList<>();

    private Hypotheses() {}

    /** Those of single links come first, and move the part as little as they can. */
    static List<Pose2> of(List<Tether> links, boolean turns) {
        Hypotheses found = new Hypotheses();
        int count = links.size();
        for (int i = 0; i < count; i += 1 + count / PAIRS) {
            if (count == 1 || links.get(i).givesPosition()) {
                found.addSingle(
                        links.get(i),
                        turns && links.get(i).givesTurn() ? links.get(i).turn() : 0);
            }
        }
        Random random = new Random(count); // Its algorithm is specified, so every machine draws the same.
        boolean all = count * (count - 1) / 2 <= PAIRS;
        for (int pair = 0; pair < (all ? count * count : PAIRS); pair++) {
            int i = all ? pair / count : random.nextInt(count);
            int j = all ? pair % count : (i + 1 + random.nextInt(count - 1)) % count;
            if (!all || i < j) {
                for (double turn : turns ? turns(links.get(i), links.get(j), pair) : new double[1]) {
                    found.addPair(links.get(i), links.get(j), turn);
                }
            }
        }
        return found.motions;
    }

    private static double[] turns(Tether a, Tether b, int pair) {
        if (a.givesTurn() || b.givesTurn()) {
            return new double[] {(a.givesTurn() ? a : b).turn()};
        }
        if (a.givesPosition() && b.givesPosition()) {
            return new double[] {direction(a.pointOfMap(), b.pointOfMap()) - direction(a.pointOfPart(), b.pointOfPart())
            };
        }
        // Each pair has its own offset, which together makes a finer grid.
        return IntStream.range(0, TURNS)
                .mapToDouble(i -> Pose2.wrap(2 * Math.PI * (i + pair % 4 / 4.0) / TURNS))
                .toArray();
    }

    private static double direction(Pose2 from, Pose2 to) {
        return StrictMath.atan2(to.y() - from.y(), to.x() - from.x());
    }

    private static @Nullable Locus locus(Tether link, double turn) {
        Pose2 rotation = new Pose2(0, 0, turn);
        if (link.givesPosition()) {
            Pose2 own = rotation.compose(link.pointOfPart());
            Pose2 wanted = link.pointOfMap();
            return new Locus(wanted.x() - own.x(), wanted.y() - own.y(), 0, 1, 0);
        }
        Pose2 own = rotation.compose(link.moving());
        double x = link.staying().x() - own.x();
        double y = link.staying().y() - own.y();
        if (Row.hasBearing(link.rows(), link.at())) {
            double angle = Row.measuredBearing(link.rows(), link.at())
                    + (link.movingSees()
                            ? own.theta() + Math.PI
                            : link.staying().theta());
            return new Locus(x, y, Double.NaN, StrictMath.cos(angle), StrictMath.sin(angle));
        }
        return Row.hasDistance(link.rows(), link.at())
                ? new Locus(x, y, Row.measuredDistance(link.rows(), link.at()), 1, 0)
                : null;
    }

    private void addSingle(Tether link, double turn) {
        Locus locus = locus(link, turn);
        if (locus == null) {
            add(0, 0, turn);
            return;
        }
        double away = Geometry.length(locus.x(), locus.y());
        if (locus.isRay() || away == 0) {
            addAlong(locus, locus.isRay() ? away : locus.radius(), turn);
        } else {
            add(locus.x() * (1 - locus.radius() / away), locus.y() * (1 - locus.radius() / away), turn);
        }
    }

    private void addPair(Tether first, Tether second, double turn) {
        Locus a = locus(first, turn);
        Locus b = locus(second, turn);
        if (a == null || b == null || a.radius() == 0 || b.radius() == 0) {
            addSingle(a != null && (b == null || a.radius() == 0) ? first : second, turn);
        } else if (a.isRay() && b.isRay()) {
            addAlong(
                    a,
                    ((b.x() - a.x()) * b.sin() - (b.y() - a.y()) * b.cos()) / (a.cos() * b.sin() - a.sin() * b.cos()),
                    turn);
        } else if (a.isRay() || b.isRay()) {
            addCrossings(a.isRay() ? a : b, a.isRay() ? b : a, turn);
        } else {
            addCirclesCrossings(a, b, turn);
        }
    }

    private void addCrossings(Locus ray, Locus circle, double turn) {
        double along = (circle.x() - ray.x()) * ray.cos() + (circle.y() - ray.y()) * ray.sin();
        double across = (circle.y() - ray.y()) * ray.cos() - (circle.x() - ray.x()) * ray.sin();
        double half = leg(circle.radius(), across);
        addAlong(ray, along - half, turn);
        addAlong(ray, along + half, turn);
    }

    private void addCirclesCrossings(Locus a, Locus b, double turn) {
        double apart = Geometry.length(b.x() - a.x(), b.y() - a.y());
        double cos = apart > 0 ? (b.x() - a.x()) / apart : 1;
        double sin = apart > 0 ? (b.y() - a.y()) / apart : 0;
        double exact =
                apart > 0 ? (a.radius() * a.radius() - b.radius() * b.radius() + apart * apart) / (2 * apart) : 0;
        double along = Math.max(-a.radius(), Math.min(a.radius(), exact));
        for (double side : new double[] {leg(a.radius(), along), -leg(a.radius(), along)}) {
            add(a.x() + along * cos - side * sin, a.y() + along * sin + side * cos, turn);
        }
    }

    private void addAlong(Locus ray, double distance, double turn) {
        if (distance >= 0 && distance < Limits.COORDINATE_METRES) {
            add(ray.x() + distance * ray.cos(), ray.y() + distance * ray.sin(), turn);
        }
    }

    private void add(double x, double y, double turn) {
        motions.add(new Pose2(x, y, Pose2.wrap(turn)));
    }

    /** The other side of a right triangle, or 0 where noise has made that impossible. */
    private static double leg(double hypotenuse, double side) {
        return Math.sqrt(Math.max(0, hypotenuse * hypotenuse - side * side));
    }
}
