using Terrane.Earth;

namespace Terrane.Reports;

/// <summary>A point on the page: x to the right and y up, in Earth radii at the scale of the map's middle.</summary>
internal readonly record struct MapPoint(double X, double Y);

/// <summary>
/// A projection of the sphere. Formulas are those of Snyder (1987, Map Projections: A Working Manual) unless cited.
/// </summary>
/// <param name="CentreLongitude">The meridian that runs straight up the middle.</param>
internal abstract record MapProjection(double CentreLongitude)
{
    /// <summary>Whether the map is cut open along the meridian opposite its middle.</summary>
    public virtual bool HasSeam => true;

    /// <summary>Takes the longitude within 180° of the middle.</summary>
    public MapPoint Project(GeoPoint point) =>
        ProjectFromCentre(point.Latitude, Math.IEEERemainder(point.Longitude - CentreLongitude, 360));

    /// <summary>From a latitude, and a longitude counted from the middle, in degrees.</summary>
    public abstract MapPoint ProjectFromCentre(double latitude, double longitude);

    /// <summary>Null off the globe. Longitudes come back within 180° of the middle.</summary>
    public abstract GeoPoint? Unproject(MapPoint point);
}

/// <summary>Keeps shapes, and makes a box of latitude and longitude a rectangle: y = atanh(sin φ).</summary>
internal sealed record Mercator(double CentreLongitude) : MapProjection(CentreLongitude)
{
    private const double HighestLatitude = 89;

    public override MapPoint ProjectFromCentre(double latitude, double longitude) => new(
        double.DegreesToRadians(longitude),
        Math.Atanh(double.SinPi(Math.Clamp(latitude, -HighestLatitude, HighestLatitude) / 180)));

    public override GeoPoint? Unproject(MapPoint point) => Math.Abs(point.X) > Math.PI
        ? null
        : new(double.RadiansToDegrees(Math.Atan(Math.Sinh(point.Y))), CentreLongitude + double.RadiansToDegrees(point.X));
}

/// <summary>Keeps shapes about a pole: the radius is 2 tan(colatitude / 2). North is up along the middle meridian.</summary>
/// <param name="CentreLongitude">The meridian that points down from the north pole, or up from the south pole.</param>
/// <param name="Hemisphere">1 for north, −1 for south.</param>
internal sealed record PolarStereographic(double CentreLongitude, int Hemisphere) : MapProjection(CentreLongitude)
{
    private const double FarthestColatitude = 170;

    public override bool HasSeam => false;

    public override MapPoint ProjectFromCentre(double latitude, double longitude)
    {
        double radius = 2 * double.TanPi(Math.Min(90 - Hemisphere * latitude, FarthestColatitude) / 360);
        var (sin, cos) = double.SinCosPi(longitude / 180);
        return new(radius * sin, -Hemisphere * radius * cos);
    }

    public override GeoPoint? Unproject(MapPoint point) => new GeoPoint(
        Hemisphere * (90 - 360 * double.AtanPi(double.Hypot(point.X, point.Y) / 2)),
        CentreLongitude + 180 * double.Atan2Pi(point.X, -Hemisphere * point.Y));
}

/// <summary>The whole Earth with true areas (Šavrič, Patterson and Jenny, 2019, Int. J. Geogr. Inf. Sci. 33, 454–465).</summary>
internal sealed record EqualEarth(double CentreLongitude) : MapProjection(CentreLongitude)
{
    private const double A1 = 1.340264, A2 = -0.081106, A3 = 0.000893, A4 = 0.003796;
    private const int NewtonSteps = 4;

    private static readonly double M = Math.Sqrt(3) / 2;

    public override MapPoint ProjectFromCentre(double latitude, double longitude)
    {
        double theta = Math.Asin(M * double.SinPi(latitude / 180));
        return new(double.DegreesToRadians(longitude) * Math.Cos(theta) / (M * Slope(theta)), Height(theta));
    }

    public override GeoPoint? Unproject(MapPoint point)
    {
        if (Math.Abs(point.Y) > Height(Math.PI / 3))
            return null;

        double theta = point.Y / A1;
        for (int step = 0; step < NewtonSteps; step++)
            theta -= (Height(theta) - point.Y) / Slope(theta);
        double longitude = double.RadiansToDegrees(point.X * M * Slope(theta) / Math.Cos(theta));
        return Math.Abs(longitude) > 180
            ? null
            : new(180 * double.AsinPi(Math.Clamp(Math.Sin(theta) / M, -1, 1)), CentreLongitude + longitude);
    }

    private static double Height(double theta)
    {
        double square = theta * theta;
        return theta * (A1 + square * (A2 + square * square * (A3 + square * A4)));
    }

    private static double Slope(double theta)
    {
        double square = theta * theta;
        return A1 + square * (3 * A2 + square * square * (7 * A3 + square * 9 * A4));
    }
}
