package dev.homeward.ros.internal.convert;

import dev.homeward.ros.internal.tf.Vector3;
import dev.homeward.solver.internal.GeoOrigin;
import net.sf.geographiclib.Geodesic;
import net.sf.geographiclib.GeodesicData;

/**
 * The place on Earth that is a map's origin. x runs east and y north, in the azimuthal equidistant projection of WGS 84.
 * Within 5 km that is the tangent plane to a millimetre.
 */
public record Datum(double latitude, double longitude) {
    public Datum {
        if (!GeoOrigin.isPlace(latitude, longitude)) {
            throw new IllegalArgumentException(
                    "a latitude is from -90 to 90 degrees, and a longitude from -180 to 360");
        }
    }

    public GeoOrigin origin() {
        return new GeoOrigin(latitude + 0.0, longitude + 0.0);
    }

    /** Metres east and north of here. */
    public Vector3 toMetres(double placeLatitude, double placeLongitude) {
        GeodesicData way = Geodesic.WGS84.Inverse(latitude, longitude, placeLatitude, placeLongitude);
        double azimuth = Math.toRadians(way.azi1);
        // Adding zero turns -0.0 into 0.0.
        return new Vector3(way.s12 * StrictMath.sin(azimuth) + 0.0, way.s12 * StrictMath.cos(azimuth) + 0.0, 0);
    }

    /** The place that lies so many metres east and north of here. */
    public Datum moved(double east, double north) {
        GeodesicData way = Geodesic.WGS84.Direct(
                latitude, longitude, Math.toDegrees(StrictMath.atan2(east, north)), StrictMath.hypot(east, north));
        return new Datum(way.lat2, way.lon2);
    }

    /** As {@code --datum} takes it. */
    @Override
    public String toString() {
        return origin().toString();
    }
}
