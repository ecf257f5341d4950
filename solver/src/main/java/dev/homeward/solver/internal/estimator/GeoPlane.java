package dev.homeward.solver.internal.estimator;

import dev.homeward.solver.Pose2;
import dev.homeward.solver.internal.GeoOrigin;

/**
 * The plane of a datum: the azimuthal equidistant projection of WGS 84. It takes a geodesic for an arc with the ellipsoid's
 * curvature at the datum, which needs no iteration and is right to a millimetre within 30 km.
 */
final class GeoPlane {
    private static final double EQUATOR_METRES = 6_378_137;
    private static final double ECCENTRICITY_SQUARED = 6.69437999014e-3;

    /** Fixed to the Earth, from its centre. */
    private record Vector(double x, double y, double z) {
        Vector plus(double factor, Vector other) {
            return new Vector(x + factor * other.x, y + factor * other.y, z + factor * other.z);
        }

        double dot(Vector other) {
            return x * other.x + y * other.y + z * other.z;
        }
    }

    private final Vector origin;
    private final Vector east;
    private final Vector north;
    private final Vector up;
    private final double eastRadius;
    private final double northRadius;

    GeoPlane(GeoOrigin datum) {
        double sinLat = StrictMath.sin(StrictMath.toRadians(datum.latitude()));
        double cosLat = StrictMath.cos(StrictMath.toRadians(datum.latitude()));
        double sinLon = StrictMath.sin(StrictMath.toRadians(datum.longitude()));
        double cosLon = StrictMath.cos(StrictMath.toRadians(datum.longitude()));
        double shrink = 1 - ECCENTRICITY_SQUARED * sinLat * sinLat;
        eastRadius = EQUATOR_METRES / Math.sqrt(shrink);
        northRadius = eastRadius * (1 - ECCENTRICITY_SQUARED) / shrink;
        east = new Vector(-sinLon, cosLon, 0);
        north = new Vector(-sinLat * cosLon, -sinLat * sinLon, cosLat);
        up = new Vector(cosLat * cosLon, cosLat * sinLon, sinLat);
        origin = new Vector(eastRadius * up.x, eastRadius * up.y, eastRadius * (1 - ECCENTRICITY_SQUARED) * up.z);
    }

    /** Where a point of another plane lies in this one, and as θ how that plane's axes are turned there. */
    Pose2 locate(GeoPlane other, double x, double y) {
        Pose2 at = project(other.onEarth(x, y));
        Pose2 further = project(other.onEarth(x + 1, y));
        return new Pose2(at.x(), at.y(), StrictMath.atan2(further.y() - at.y(), further.x() - at.x()));
    }

    private Vector onEarth(double x, double y) {
        double direction = StrictMath.atan2(y, x);
        double radius = radius(direction);
        double arc = StrictMath.hypot(x, y) / radius;
        double level = radius * StrictMath.sin(arc);
        return origin.plus(level * StrictMath.cos(direction), east)
                .plus(level * StrictMath.sin(direction), north)
                .plus(radius * (StrictMath.cos(arc) - 1), up);
    }

    private Pose2 project(Vector place) {
        Vector chord = place.plus(-1, origin);
        double direction = StrictMath.atan2(chord.dot(north), chord.dot(east));
        double diameter = 2 * radius(direction);
        double metres = diameter * StrictMath.asin(Math.min(1, Math.sqrt(chord.dot(chord)) / diameter));
        return new Pose2(metres * StrictMath.cos(direction), metres * StrictMath.sin(direction), 0);
    }

    /** Of curvature, by Euler's formula. */
    private double radius(double direction) {
        double cos = StrictMath.cos(direction);
        return 1 / (cos * cos / eastRadius + (1 - cos * cos) / northRadius);
    }
}
