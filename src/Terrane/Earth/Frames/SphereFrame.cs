namespace Terrane.Earth;

/// <summary>
/// Part of a spherical Earth. Local x and y are R × longitude and R × geocentric latitude, in radians, with longitude
/// counted from the model's middle so that the 180° meridian is no edge.
/// </summary>
/// <param name="CentreLongitude">The meridian where local x is 0, in degrees.</param>
/// <param name="Tilt">
/// The geocentric latitude, in degrees, that is turned onto the local equator. It is 0 except near a pole.
/// </param>
internal sealed record SphereFrame(double CentreLongitude, double Tilt = 0) : ModelFrame
{
    public const double Radius = GeoPoint.EarthRadius;

    public override Geometry Geometry => Geometry.Sphere;

    public override Point3 ToLocal(Position position)
    {
        var (sin, cos) = double.SinCosPi(position.Y / 180);
        double longitude = double.DegreesToRadians(Math.IEEERemainder(position.X - CentreLongitude, 360));
        (longitude, double latitude) = Turn(longitude, Math.Atan2(GeoPoint.TangentRatio * sin, cos), Tilt);
        return new(Radius * longitude, Radius * latitude, position.Depth);
    }

    /// <summary>Longitudes come back within 180° of the centre, so they run on past ±180° where the model does.</summary>
    public override Position ToWorld(Point3 point)
    {
        var (longitude, latitude) = Turn(point.X / Radius, point.Y / Radius, -Tilt);
        double geographic = Math.Atan2(Math.Sin(latitude), GeoPoint.TangentRatio * Math.Cos(latitude));
        return new(CentreLongitude + double.RadiansToDegrees(longitude), double.RadiansToDegrees(geographic), point.Z);
    }

    private static (double Longitude, double Latitude) Turn(double longitude, double latitude, double degrees)
    {
        if (degrees == 0)
            return (longitude, latitude);

        var (sin, cos) = double.SinCosPi(degrees / 180);
        double x = Math.Cos(latitude) * Math.Cos(longitude), y = Math.Cos(latitude) * Math.Sin(longitude), z = Math.Sin(latitude);
        (x, z) = (x * cos + z * sin, z * cos - x * sin);
        return (Math.Atan2(y, x), Math.Atan2(z, double.Hypot(x, y)));
    }
}
