package dev.homeward.solver.internal.placement;

import dev.homeward.solver.Pose2;
import dev.homeward.solver.internal.Geometry;
import dev.homeward.solver.internal.newton.Row;

/**
 * A link between a part that is to be placed and what stays.
 *
 * @param at where its row starts in {@code rows}
 * @param movingSees whether it is measured from the moving end
 */
@SuppressWarnings("ArrayRecordComponent") // The rows are the map's own, and tethers are not compared.
public record Tether(double[] rows, int at, Pose2 staying, Pose2 moving, boolean movingSees) {
    boolean givesPosition() {
        return Row.givesPosition(rows, at);
    }

    public boolean givesDistance() {
        return givesPosition() || Row.hasDistance(rows, at);
    }

    public boolean givesBearing() {
        return Row.hasBearing(rows, at);
    }

    public double length() {
        return Geometry.distance(moving, staying);
    }

    /** The motion after which its ends agree with its bearing, and are so far apart. */
    public RigidMotion alongBearing(double metres) {
        double heading = moving.theta() + (givesTurn() ? turn() : 0);
        double angle = Row.measuredBearing(rows, at) + (movingSees ? heading + Math.PI : staying.theta());
        return RigidMotion.taking(
                moving,
                new Pose2(
                        staying.x() + metres * StrictMath.cos(angle),
                        staying.y() + metres * StrictMath.sin(angle),
                        heading));
    }

    boolean givesTurn() {
        return Row.hasTurn(rows, at);
    }

    /** How far the part must turn to agree, if it {@link #givesTurn}. */
    double turn() {
        double measured = Row.measuredMotion(rows, at).theta();
        return Pose2.wrap(staying.theta() + (movingSees ? -measured : measured) - moving.theta());
    }

    /** If it {@link #givesPosition}, this point of the part belongs at {@link #pointOfMap}. */
    Pose2 pointOfPart() {
        return movingSees ? moving.compose(Row.measuredPlace(rows, at)) : moving.compose(Row.mount(rows, at));
    }

    Pose2 pointOfMap() {
        return movingSees ? staying.compose(Row.mount(rows, at)) : staying.compose(Row.measuredPlace(rows, at));
    }

    Tether shifted(double x, double y) {
        return new Tether(
                rows,
                at,
                new Pose2(staying.x() + x, staying.y() + y, staying.theta()),
                new Pose2(moving.x() + x, moving.y() + y, moving.theta()),
                movingSees);
    }
}
