using Terrane.Earth;

namespace Terrane.SurfaceWaves;

/// <summary>Values on a full grid of latitude and longitude, with longitude fastest. NaN is a hole.</summary>
internal sealed record GeoRaster(Axis Latitudes, Axis Longitudes, float[] Values)
{
    public IEnumerable<double> Known => Values.Where(float.IsFinite).Select(value => (double)value);

    public GeoBox Box =>
        new(Latitudes.First, Latitudes.Last, Longitudes.First, GoesRound(Longitudes) ? Longitudes.First + 360 : Longitudes.Last);

    public float this[int row, int column] => Values[row * Longitudes.Count + column];

    /// <summary>Whether one more step would bring the meridians back to the first.</summary>
    public static bool GoesRound(Axis longitudes) =>
        Math.Abs(longitudes.Span + longitudes.MeanSpacing - 360) < 0.01 * longitudes.MeanSpacing;

    /// <summary>Bilinear. It is NaN where holes have most of the weight, and more than a step outside the grid.</summary>
    public double At(GeoPoint point)
    {
        double longitude = GeoPoint.WrapLongitude(point.Longitude, Longitudes.First + Longitudes.Span / 2);
        if (IsOutside(Latitudes, point.Latitude) || IsOutside(Longitudes, longitude))
            return double.NaN;

        AxisCell y = Latitudes.Locate(point.Latitude), x = Longitudes.Locate(longitude);
        if (GoesRound(Longitudes) && (longitude > Longitudes.Last || longitude < Longitudes.First))
            x = new(Longitudes.Count - 1, (longitude - Longitudes.Last + 360) % 360 / Longitudes.MeanSpacing, 0);

        double sum = 0, total = 0;
        for (int corner = 0; corner < 4; corner++)
        {
            var (up, right) = Math.DivRem(corner, 2);
            double weight = (up == 0 ? 1 - y.Fraction : y.Fraction) * (right == 0 ? 1 - x.Fraction : x.Fraction);
            double value = this[Math.Min(y.Index + up, Latitudes.Count - 1), (x.Index + right) % Longitudes.Count];
            if (!double.IsNaN(value))
                (sum, total) = (sum + weight * value, total + weight);
        }

        return total >= 0.5 ? sum / total : double.NaN;
    }

    public GeoRaster Select(Func<double, double> change) =>
        this with { Values = Array.ConvertAll(Values, value => (float)change(value)) };

    /// <summary>Combines it with a field on the same grid.</summary>
    public GeoRaster Zip(GeoRaster other, Func<double, double, double> combine) =>
        this with { Values = [.. Values.Zip(other.Values, (a, b) => (float)combine(a, b))] };

    private static bool IsOutside(Axis axis, double value) =>
        value < axis.First - 1.001 * axis.MeanSpacing || value > axis.Last + 1.001 * axis.MeanSpacing;
}
