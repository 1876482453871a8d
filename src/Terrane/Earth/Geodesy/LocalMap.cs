namespace Terrane.Earth;

/// <summary>
/// Metres east and north of a point of the WGS84 ellipsoid: the azimuthal equidistant projection, scaled by the two radii of
/// curvature there. Distances are true to 1 part in 10⁴ out to 100 km.
/// </summary>
/// <param name="Origin">In geographic coordinates.</param>
internal readonly record struct LocalMap(GeoPoint Origin)
{
    private const double EquatorialRadius = 6_378_137;

    public (double East, double North) Project(GeoPoint point)
    {
        var (distance, (sin, cos), scale) = (Origin.DistanceTo(point), double.SinCosPi(Origin.AzimuthTo(point) / 180), Scale());
        return (distance * sin * scale.East, distance * cos * scale.North);
    }

    /// <summary>The longitude comes back within 180° of the origin's.</summary>
    public GeoPoint Unproject(double east, double north)
    {
        var scale = Scale();
        (east, north) = (east / scale.East, north / scale.North);
        var point = Origin.Travel(180 * double.Atan2Pi(east, north), double.Hypot(east, north));
        return point with { Longitude = GeoPoint.WrapLongitude(point.Longitude, Origin.Longitude) };
    }

    /// <summary>Metres in a degree of arc: N = a / √w and M = N (1 − e²) / w, with w = 1 − e² sin² φ.</summary>
    private (double East, double North) Scale()
    {
        double w = 1 - (1 - GeoPoint.TangentRatio) * Math.Pow(double.SinPi(Origin.Latitude / 180), 2);
        double east = double.DegreesToRadians(EquatorialRadius / Math.Sqrt(w));
        return (east, east * GeoPoint.TangentRatio / w);
    }
}
