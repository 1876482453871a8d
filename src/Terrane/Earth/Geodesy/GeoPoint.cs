namespace Terrane.Earth;

/// <summary>
/// A point on a sphere, in degrees. The geometry takes the latitude as it stands, so call <see cref="ToGeocentric"/> on a map's
/// coordinates first wherever times matter. Everything goes through unit vectors, so the poles and the 180° meridian are not
/// special.
/// </summary>
internal readonly record struct GeoPoint(double Latitude, double Longitude)
{
    /// <summary>The mean radius of the Earth, in metres.</summary>
    public const double EarthRadius = 6_371_000;

    public const double MetresPerDegree = EarthRadius * Math.PI / 180;

    /// <summary>tan(geocentric latitude) / tan(geographic latitude) on the WGS84 ellipsoid: (1 − f)².</summary>
    public const double TangentRatio = (1 - 1 / 298.257223563) * (1 - 1 / 298.257223563);

    /// <summary>The unit vector from the Earth's centre.</summary>
    public GeoVector Vector => InMeridian(double.CosPi(Latitude / 180), double.SinPi(Latitude / 180));

    /// <summary>The unit vector that points north; at a pole, the limit along this point's own meridian.</summary>
    public GeoVector North => InMeridian(-double.SinPi(Latitude / 180), double.CosPi(Latitude / 180));

    public GeoVector East => new(-double.SinPi(Longitude / 180), double.CosPi(Longitude / 180), 0);

    /// <summary>The direction of the points' mean vector; the first point if they balance.</summary>
    public static GeoPoint Centre(IReadOnlyCollection<GeoPoint> points)
    {
        var sum = points.Aggregate(default(GeoVector), (total, point) => total + point.Vector);
        return sum.Length > 1e-9 ? sum.Point : points.FirstOrDefault();
    }

    /// <summary>The same meridian, named within 180° of <paramref name="centre"/>.</summary>
    public static double WrapLongitude(double longitude, double centre = 0) =>
        centre + Math.IEEERemainder(longitude - centre, 360);

    public GeoPoint ToGeocentric() => Flattened(TangentRatio);

    /// <summary>Along the great circle, in degrees.</summary>
    public double DistanceTo(GeoPoint other) => Vector.AngleTo(other.Vector);

    /// <summary>
    /// The heading of the great circle as it leaves this point, in degrees clockwise from north, from 0 to 360.
    /// </summary>
    public double AzimuthTo(GeoPoint other)
    {
        var target = other.Vector;
        return (180 * double.Atan2Pi(target.Dot(East), target.Dot(North)) + 360) % 360;
    }

    /// <summary>
    /// The point reached after <paramref name="distance"/> degrees on the great circle that sets out on this azimuth.
    /// </summary>
    public GeoPoint Travel(double azimuth, double distance)
    {
        var heading = double.CosPi(azimuth / 180) * North + double.SinPi(azimuth / 180) * East;
        return (double.CosPi(distance / 180) * Vector + double.SinPi(distance / 180) * heading).Point;
    }

    /// <summary>
    /// Points along the minor arc, ends included, evenly spaced and at most <paramref name="step"/> degrees apart.
    /// </summary>
    public GeoPoint[] PathTo(GeoPoint other, double step)
    {
        double distance = DistanceTo(other), azimuth = AzimuthTo(other);
        var path = new GeoPoint[Math.Max(1, (int)Math.Ceiling(distance / step)) + 1];
        for (int i = 0; i < path.Length; i++)
            path[i] = Travel(azimuth, distance * i / (path.Length - 1));
        return path;
    }

    private GeoPoint Flattened(double ratio) =>
        this with { Latitude = 180 * double.Atan2Pi(ratio * double.SinPi(Latitude / 180), double.CosPi(Latitude / 180)) };

    private GeoVector InMeridian(double outward, double up)
    {
        var (sin, cos) = double.SinCosPi(Longitude / 180);
        return new(outward * cos, outward * sin, up);
    }
}
