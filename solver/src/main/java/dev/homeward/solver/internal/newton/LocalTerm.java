package dev.homeward.solver.internal.newton;

import static dev.homeward.solver.internal.newton.Row.BEARING_COS;
import static dev.homeward.solver.internal.newton.Row.BEARING_SIN;
import static dev.homeward.solver.internal.newton.Row.BEARING_WEIGHT;
import static dev.homeward.solver.internal.newton.Row.C_X;
import static dev.homeward.solver.internal.newton.Row.C_Y;
import static dev.homeward.solver.internal.newton.Row.DISTANCE;
import static dev.homeward.solver.internal.newton.Row.DISTANCE_WEIGHT;
import static dev.homeward.solver.internal.newton.Row.DX;
import static dev.homeward.solver.internal.newton.Row.DY;
import static dev.homeward.solver.internal.newton.Row.TURN_COS;
import static dev.homeward.solver.internal.newton.Row.TURN_SIN;
import static dev.homeward.solver.internal.newton.Row.TURN_WEIGHT;
import static dev.homeward.solver.internal.newton.Row.W_XX;
import static dev.homeward.solver.internal.newton.Row.W_XY;
import static dev.homeward.solver.internal.newton.Row.W_YY;

import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.EstimatorOptions.RotationCost;
import dev.homeward.solver.Pose2;

/**
 * The cost of one measurement between poses with unit orientation vectors: {@link AmbientTerm} in the coordinates
 * that the reduced solver needs. One instance is filled again for each measurement.
 *
 * <p>There, every term is a function of the offset d = (x, y) and the turn error β alone. Fields are named after
 * what they differentiate by: {@code gb} is ∂F/∂β, {@code hxb} is ∂²F/∂x∂β. The constraints enter through the
 * <em>radial</em> derivatives u·∂F/∂u and u′·∂F/∂u′, which is all that the three rotation costs differ in.
 */
public final class LocalTerm {
    /** Closer than this, a direction is not defined, whatever the options say. */
    private static final double TOUCHING_METRES = 1e-9;

    double x, y;
    /** The offset between the points that are measured, which the terms are of: d, plus the lever, less the first one's mount. */
    double seenX, seenY;

    /** The second pose's mount, in the frame of the first. */
    double leverX, leverY;

    double cosBeta, sinBeta;
    double cost;
    double gx, gy, gb;
    double radial, radialTo;
    double hxx, hxy, hyy, hxb, hyb, hbb;
    /** The derivatives of {@code radial} and {@code radialTo}. */
    double rx, ry, rb, rToX, rToY, rToB;
    /** Whether the measurement has a bearing or distance term, and its poses are too close for that. */
    boolean tooClose;

    private double gamma;
    private double rootGamma;
    private double minDistance;
    /** The radial derivative of an angle term with error φ is weight · (radialOne − radialCos · cos φ). */
    private double radialOne, radialCos;

    /** 1/‖d‖, or 0 if the bearing and distance terms are left out. */
    private double inverseRange;

    private boolean hasOffset;
    private double range;
    private double cosBearing, sinBearing;

    public void configure(EstimatorOptions options) {
        gamma = options.gamma();
        rootGamma = Math.sqrt(gamma);
        minDistance = Math.max(options.minDistance(), TOUCHING_METRES);
        radialOne = options.rotationCost() == RotationCost.SCALED ? 1 : 0;
        radialCos = options.rotationCost() == RotationCost.NORMALIZED ? 0 : 1;
    }

    /** Takes the two poses, as offsets into an array of (x, y, u₁, u₂). */
    public void place(double[] poses, int from, int to) {
        double cos = poses[from + 2];
        double sin = poses[from + 3];
        double deltaX = poses[to] - poses[from];
        double deltaY = poses[to + 1] - poses[from + 1];
        x = cos * deltaX + sin * deltaY;
        y = cos * deltaY - sin * deltaX;
        // The whole turn for now; evaluate takes the measured part off.
        cosBeta = cos * poses[to + 2] + sin * poses[to + 3];
        sinBeta = cos * poses[to + 3] - sin * poses[to + 2];
    }

    /** Takes the second pose in the frame of the first. */
    public void place(Pose2 relative) {
        x = relative.x();
        y = relative.y();
        cosBeta = StrictMath.cos(relative.theta());
        sinBeta = StrictMath.sin(relative.theta());
    }

    /** Evaluates as a solve would at its start: the bearing and distance count unless the poses are too close. */
    public void evaluateAfresh(double[] rows, int at) {
        see(rows, at);
        evaluateSeen(rows, at, seenX * seenX + seenY * seenY < minDistance * minDistance);
    }

    /** The cost and first derivatives, once after each {@link #place}. */
    void evaluate(double[] rows, int at, boolean leaveOut) {
        see(rows, at);
        evaluateSeen(rows, at, leaveOut);
    }

    private void see(double[] rows, int at) {
        hasOffset = Row.hasOffset(rows, at);
        leverX = cosBeta * rows[at + Row.MOUNT_X] - sinBeta * rows[at + Row.MOUNT_Y];
        leverY = sinBeta * rows[at + Row.MOUNT_X] + cosBeta * rows[at + Row.MOUNT_Y];
        seenX = x + leverX - (hasOffset ? 0 : rows[at + Row.DX]);
        seenY = y + leverY - (hasOffset ? 0 : rows[at + Row.DY]);
    }

    private void evaluateSeen(double[] rows, int at, boolean leaveOut) {
        evaluateTurn(rows, at);
        if (hasOffset) {
            addTranslation(rows, at);
        } else {
            gx = 0;
            gy = 0;
        }
        tooClose = false;
        inverseRange = 0;
        boolean hasBearing = Row.hasBearing(rows, at);
        if (!leaveOut && (hasBearing || Row.hasDistance(rows, at))) {
            range = Math.sqrt(seenX * seenX + seenY * seenY);
            tooClose = range < minDistance;
            if (range >= TOUCHING_METRES) {
                inverseRange = 1 / range;
                addDistance(rows, at);
                if (hasBearing) {
                    addBearing(rows, at);
                } else {
                    cosBearing = 0;
                    sinBearing = 0;
                }
            }
        }
        gb += gy * leverX - gx * leverY;
    }

    /** Rotation and compass: γ k (1 − cos β). */
    private void evaluateTurn(double[] rows, int at) {
        double cos = cosBeta * rows[at + TURN_COS] + sinBeta * rows[at + TURN_SIN];
        double sin = sinBeta * rows[at + TURN_COS] - cosBeta * rows[at + TURN_SIN];
        double weight = gamma * rows[at + TURN_WEIGHT];
        cosBeta = cos;
        sinBeta = sin;
        cost = weight * oneMinusCos(cos, sin);
        gb = weight * sin;
        radial = weight * (radialOne - radialCos * cos);
        radialTo = radial;
    }

    /** Translation and coupling: ½ eᵀW e + √γ (c·e) sin β, with e = d − (dx, dy). */
    private void addTranslation(double[] rows, int at) {
        double ex = seenX - rows[at + DX];
        double ey = seenY - rows[at + DY];
        double wex = rows[at + W_XX] * ex + rows[at + W_XY] * ey;
        double wey = rows[at + W_XY] * ex + rows[at + W_YY] * ey;
        double cx = rootGamma * rows[at + C_X];
        double cy = rootGamma * rows[at + C_Y];
        double ce = cx * ex + cy * ey;
        cost += 0.5 * (wex * ex + wey * ey) + ce * sinBeta;
        gx = wex + cx * sinBeta;
        gy = wey + cy * sinBeta;
        gb += ce * cosBeta;
        radial += gx * seenX + gy * seenY + ce * sinBeta;
        radialTo += ce * sinBeta;
    }

    /** Distance: ½ (‖d‖ − distance)² / σ². */
    private void addDistance(double[] rows, int at) {
        double error = range - rows[at + DISTANCE];
        double pull = rows[at + DISTANCE_WEIGHT] * error;
        cost += 0.5 * pull * error;
        gx += pull * seenX * inverseRange;
        gy += pull * seenY * inverseRange;
    }

    /** Home vector: γ (1 − cos φ) / σ², with φ = angle of d − bearing, whose gradient is (−y, x) / ‖d‖². */
    private void addBearing(double[] rows, int at) {
        double weight = gamma * rows[at + BEARING_WEIGHT];
        cosBearing = (rows[at + BEARING_COS] * seenX + rows[at + BEARING_SIN] * seenY) * inverseRange;
        sinBearing = (rows[at + BEARING_COS] * seenY - rows[at + BEARING_SIN] * seenX) * inverseRange;
        double pull = weight * sinBearing * inverseRange * inverseRange;
        cost += weight * oneMinusCos(cosBearing, sinBearing);
        gx -= pull * seenY;
        gy += pull * seenX;
        radial += weight * (radialOne - radialCos * cosBearing);
    }

    /** The second derivatives, after {@link #evaluate}: exact, or Gauss-Newton's, which are never indefinite. */
    void differentiateTwice(double[] rows, int at, boolean exact) {
        double weight = gamma * rows[at + TURN_WEIGHT];
        hbb = exact ? weight * cosBeta : weight;
        rb = radialCos * weight * sinBeta;
        rToB = rb;
        if (hasOffset) {
            curveTranslation(rows, at, exact);
        } else {
            hxx = hxy = hyy = hxb = hyb = 0;
            rx = ry = rToX = rToY = 0;
        }
        if (inverseRange > 0) {
            curveRangeTerms(rows, at, gamma * rows[at + BEARING_WEIGHT], exact);
        }
        if (leverX != 0 || leverY != 0) {
            swingLever(exact);
        }
    }

    /** β moves the measured point by v = (−leverY, leverX), and v by −lever. */
    private void swingLever(boolean exact) {
        double xv = hxy * leverX - hxx * leverY;
        double yv = hyy * leverX - hxy * leverY;
        hbb += (2 * hyb + yv) * leverX - (2 * hxb + xv) * leverY - (exact ? gx * leverX + gy * leverY : 0);
        hxb += xv;
        hyb += yv;
        rb += ry * leverX - rx * leverY;
        rToB += rToY * leverX - rToX * leverY;
    }

    private void curveTranslation(double[] rows, int at, boolean exact) {
        double ex = seenX - rows[at + DX];
        double ey = seenY - rows[at + DY];
        double cx = rootGamma * rows[at + C_X];
        double cy = rootGamma * rows[at + C_Y];
        double ce = cx * ex + cy * ey;
        hxx = rows[at + W_XX];
        hxy = rows[at + W_XY];
        hyy = rows[at + W_YY];
        hxb = cx * cosBeta;
        hyb = cy * cosBeta;
        if (exact) {
            hbb -= ce * sinBeta;
        }
        rToX = cx * sinBeta;
        rToY = cy * sinBeta;
        rToB += ce * cosBeta;
        rx = hxx * (seenX + ex) + hxy * (seenY + ey) + 2 * rToX;
        ry = hxy * (seenX + ex) + hyy * (seenY + ey) + 2 * rToY;
        rb += (cx * seenX + cy * seenY + ce) * cosBeta;
    }

    /** Distance and home vector, in the directions along d (n) and across it. */
    private void curveRangeTerms(double[] rows, int at, double bearingWeight, boolean exact) {
        double nx = seenX * inverseRange;
        double ny = seenY * inverseRange;
        double along = rows[at + DISTANCE_WEIGHT];
        double across = bearingWeight * inverseRange * inverseRange;
        double mixed = 0;
        if (exact) {
            mixed = -across * sinBearing;
            across = across * cosBearing + along * (range - rows[at + DISTANCE]) * inverseRange;
        }
        hxx += along * nx * nx + across * ny * ny - 2 * mixed * nx * ny;
        hxy += (along - across) * nx * ny + mixed * (nx * nx - ny * ny);
        hyy += along * ny * ny + across * nx * nx + 2 * mixed * nx * ny;
        rx += radialCos * mixed * seenY;
        ry -= radialCos * mixed * seenX;
    }

    /** Adds {@code factor} · g gᵀ to the second derivatives: the curvature of a loss. */
    void addGradientSquare(double factor) {
        hxx += factor * gx * gx;
        hxy += factor * gx * gy;
        hyy += factor * gy * gy;
        hxb += factor * gx * gb;
        hyb += factor * gy * gb;
        hbb += factor * gb * gb;
    }

    /** Half the squared chord, which unlike the subtraction keeps its digits at small angles. */
    private static double oneMinusCos(double cos, double sin) {
        return 0.5 * (sin * sin + (1 - cos) * (1 - cos));
    }

    public double cost() {
        return cost;
    }

    public double cost(Loss loss) {
        return loss.value(cost);
    }

    /** u·∂F/∂u. */
    public double radial() {
        return radial;
    }

    /** u′·∂F/∂u′. */
    public double radialTo() {
        return radialTo;
    }
}
