namespace Terrane.Earth;

/// <summary>
/// A zone of the Universal Transverse Mercator grid on WGS 84, by Krüger's series to a millimetre (Karney, 2011).
/// </summary>
/// <param name="Number">From 1 to 60.</param>
/// <param name="IsNorth">Whether northings count from the equator, and not from 10,000 km south of it.</param>
internal readonly record struct UtmZone(int Number, bool IsNorth)
{
    public const double SemiMajorAxis = 6_378_137, InverseFlattening = 298.257223563, Scale = 0.9996, FalseEasting = 500_000;

    private const double Flattening = 1 / InverseFlattening, N = Flattening / (2 - Flattening);

    /// <summary>The rectifying radius times the scale on the central meridian, m.</summary>
    private const double Radius = Scale * SemiMajorAxis / (1 + N) * (1 + N * N / 4);

    /// <summary>In degrees east.</summary>
    public double CentralMeridian => 6 * Number - 183;

    public double FalseNorthing => IsNorth ? 0 : 10_000_000;

    public static UtmZone Of(GeoPoint point) =>
        new(((int)Math.Floor(point.Longitude / 6) + 90) % 60 + 1, point.Latitude >= 0);

    /// <summary>In metres.</summary>
    public (double East, double North) Project(GeoPoint point)
    {
        double sine = double.SinPi(point.Latitude / 180), eccentricity = 2 * Math.Sqrt(N) / (1 + N);
        double tangent = Math.Sinh(Math.Atanh(sine) - eccentricity * Math.Atanh(eccentricity * sine));
        var (across, along) = double.SinCosPi((point.Longitude - CentralMeridian) / 180);
        double xi = Math.Atan2(tangent, along), eta = Math.Atanh(across / double.Hypot(1, tangent)), east = eta, north = xi;
        ReadOnlySpan<double> terms = [N / 2 - 2 * N * N / 3 + 5 * N * N * N / 16, 13 * N * N / 48 - 3 * N * N * N / 5,
            61 * N * N * N / 240];
        for (int j = 1; j <= terms.Length; j++)
        {
            east += terms[j - 1] * Math.Cos(2 * j * xi) * Math.Sinh(2 * j * eta);
            north += terms[j - 1] * Math.Sin(2 * j * xi) * Math.Cosh(2 * j * eta);
        }

        return (FalseEasting + Radius * east, FalseNorthing + Radius * north);
    }

    /// <summary>The place at an easting and a northing in metres.</summary>
    public GeoPoint Unproject(double easting, double northing)
    {
        const double N2 = N * N, N3 = N2 * N;
        ReadOnlySpan<double> toSphere = [N / 2 - 2 * N2 / 3 + 37 * N3 / 96, N2 / 48 + N3 / 15, 17 * N3 / 480];
        ReadOnlySpan<double> toGeographic = [2 * N - 2 * N2 / 3 - 2 * N3, 7 * N2 / 3 - 8 * N3 / 5, 56 * N3 / 15];

        double north = (northing - FalseNorthing) / Radius, east = (easting - FalseEasting) / Radius, xi = north, eta = east;
        for (int j = 1; j <= toSphere.Length; j++)
        {
            xi -= toSphere[j - 1] * Math.Sin(2 * j * north) * Math.Cosh(2 * j * east);
            eta -= toSphere[j - 1] * Math.Cos(2 * j * north) * Math.Sinh(2 * j * east);
        }

        double conformal = Math.Asin(Math.Sin(xi) / Math.Cosh(eta)), latitude = conformal;
        for (int j = 1; j <= toGeographic.Length; j++)
            latitude += toGeographic[j - 1] * Math.Sin(2 * j * conformal);
        double longitude = CentralMeridian + double.RadiansToDegrees(Math.Atan2(Math.Sinh(eta), Math.Cos(xi)));
        return new(double.RadiansToDegrees(latitude), GeoPoint.WrapLongitude(longitude));
    }

    public override string ToString() => FormattableString.Invariant($"{Number}{(IsNorth ? 'N' : 'S')}");
}
