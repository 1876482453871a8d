using System.Runtime.CompilerServices;
using Terrane.Earth;

namespace Terrane.SurfaceWaves;

/// <summary>Values on a full grid of latitude and longitude, with longitude fastest. NaN is a hole.</summary>
internal sealed record GeoRaster(Axis Latitudes, Axis Longitudes, float[] Values)
{
    private readonly bool goesRound = GoesRound(Longitudes);

    // How far from the middle of each axis a point may lie.
    private readonly double latitudeReach = ReachOf(Latitudes), longitudeReach = ReachOf(Longitudes);

    public IEnumerable<double> Known => Values.Where(float.IsFinite).Select(value => (double)value);

    public GeoBox Box =>
        new(Latitudes.First, Latitudes.Last, Longitudes.First, GoesRound(Longitudes) ? Longitudes.First + 360 : Longitudes.Last);

    public float this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Values[row * Longitudes.Count + column];
    }

    /// <summary>Whether one more step would bring the meridians back to the first.</summary>
    public static bool GoesRound(Axis longitudes) =>
        Math.Abs(longitudes.Span + longitudes.MeanSpacing - 360) < 0.01 * longitudes.MeanSpacing;

    /// <summary>Bilinear. It is NaN where holes have most of the weight, and more than a step outside the grid.</summary>
    public double At(GeoPoint point) => At(point, latitudeReach, longitudeReach);

    /// <summary>The same, but NaN anywhere outside <see cref="Box"/>.</summary>
    public double Within(GeoPoint point) => At(point, Latitudes.Span / 2 + 1e-9, goesRound ? 360 : Longitudes.Span / 2 + 1e-9);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double At(GeoPoint point, double northward, double eastward)
    {
        double middle = (Longitudes.First + Longitudes.Last) / 2;
        double longitude = point.Longitude - 360 * Math.Round((point.Longitude - middle) * (1.0 / 360));
        if (Math.Abs(point.Latitude - (Latitudes.First + Latitudes.Last) / 2) > northward
            || Math.Abs(longitude - middle) > eastward)
            return double.NaN;

        AxisCell y = Latitudes.Locate(point.Latitude), x = Longitudes.Locate(longitude);
        if (goesRound && (longitude > Longitudes.Last || longitude < Longitudes.First))
            x = new(Longitudes.Count - 1, (longitude - Longitudes.Last + 360) % 360 / Longitudes.MeanSpacing, 0);

        int above = Math.Min(y.Index + 1, Latitudes.Count - 1), right = x.Index + 1 == Longitudes.Count ? 0 : x.Index + 1;
        double sum = 0, total = 0;
        Add(this[y.Index, x.Index], (1 - y.Fraction) * (1 - x.Fraction), ref sum, ref total);
        Add(this[y.Index, right], (1 - y.Fraction) * x.Fraction, ref sum, ref total);
        Add(this[above, x.Index], y.Fraction * (1 - x.Fraction), ref sum, ref total);
        Add(this[above, right], y.Fraction * x.Fraction, ref sum, ref total);
        return total >= 0.5 ? sum / total : double.NaN;
    }

    public GeoRaster Select(Func<double, double> change) =>
        this with { Values = Array.ConvertAll(Values, value => (float)change(value)) };

    /// <summary>Combines it with a field on the same grid.</summary>
    public GeoRaster Zip(GeoRaster other, Func<double, double, double> combine) =>
        this with { Values = [.. Values.Zip(other.Values, (a, b) => (float)combine(a, b))] };

    /// <summary>With the holes of another field on the same grid.</summary>
    public GeoRaster Masked(GeoRaster mask) => Zip(mask, (value, other) => double.IsNaN(other) ? other : value);

    private static double ReachOf(Axis axis) => axis.Span / 2 + 1.001 * axis.MeanSpacing;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(double value, double weight, ref double sum, ref double total)
    {
        if (!double.IsNaN(value))
            (sum, total) = (sum + weight * value, total + weight);
    }
}
