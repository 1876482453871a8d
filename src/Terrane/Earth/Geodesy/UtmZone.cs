namespace Terrane.Earth;

/// <summary>
/// A zone of the Universal Transverse Mercator grid on WGS 84, by Krüger's series to a millimetre (Karney, 2011).
/// </summary>
/// <param name="Number">From 1 to 60.</param>
/// <param name="IsNorth">Whether northings count from the equator, and not from 10,000 km south of it.</param>
internal readonly record struct UtmZone(int Number, bool IsNorth)
{
    private const double Flattening = 1 / 298.257223563, N = Flattening / (2 - Flattening);

    /// <summary>The rectifying radius times the scale on the central meridian, m.</summary>
    private const double Radius = 0.9996 * 6_378_137 / (1 + N) * (1 + N * N / 4);

    public static UtmZone Of(GeoPoint point) =>
        new(((int)Math.Floor(point.Longitude / 6) + 90) % 60 + 1, point.Latitude >= 0);

    /// <summary>In metres.</summary>
    public (double East, double North) Project(GeoPoint point)
    {
        double sine = double.SinPi(point.Latitude / 180), eccentricity = 2 * Math.Sqrt(N) / (1 + N);
        double tangent = Math.Sinh(Math.Atanh(sine) - eccentricity * Math.Atanh(eccentricity * sine));
        var (across, along) = double.SinCosPi((point.Longitude - (6 * Number - 183)) / 180);
        double xi = Math.Atan2(tangent, along), eta = Math.Atanh(across / double.Hypot(1, tangent)), east = eta, north = xi;
        ReadOnlySpan<double> terms = [N / 2 - 2 * N * N / 3 + 5 * N * N * N / 16, 13 * N * N / 48 - 3 * N * N * N / 5,
            61 * N * N * N / 240];
        for (int j = 1; j <= terms.Length; j++)
        {
            east += terms[j - 1] * Math.Cos(2 * j * xi) * Math.Sinh(2 * j * eta);
            north += terms[j - 1] * Math.Sin(2 * j * xi) * Math.Cosh(2 * j * eta);
        }

        return (500_000 + Radius * east, (IsNorth ? 0 : 10_000_000) + Radius * north);
    }

    public override string ToString() => FormattableString.Invariant($"{Number}{(IsNorth ? 'N' : 'S')}");
}
