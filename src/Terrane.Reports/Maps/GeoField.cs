using System.Runtime.CompilerServices;
using Terrane.Earth;

namespace Terrane.Reports;

/// <summary>
/// A field of longitude and latitude, read at any point of the sphere, whichever turn of 360° its longitudes use.
/// </summary>
internal sealed class GeoField
{
    private readonly GridField field;
    private readonly int[] columns, rows;
    private readonly double[] longitudes, latitudes;

    public GeoField(GridField field)
    {
        this.field = field;
        columns = [.. Enumerable.Range(0, field.X.Length).OrderBy(i => field.X[i])];
        rows = [.. Enumerable.Range(0, field.Y.Length).OrderBy(j => field.Y[j])];
        longitudes = Array.ConvertAll(columns, i => field.X[i]);
        latitudes = Array.ConvertAll(rows, j => field.Y[j]);

        // A grid that goes right round is joined across its last cell, and carried on to a pole that is less than a cell away.
        if (longitudes is not [var west, var next, .., var east] || west + 360 - east > 1.01 * (next - west))
            return;
        if (east < west + 360)
            (columns, longitudes) = ([.. columns, columns[0]], [.. longitudes, west + 360]);
        if (latitudes is [var south and > -90, var second, ..] && south + 90 <= second - south)
            (rows, latitudes) = ([rows[0], .. rows], [-90, .. latitudes]);
        if (latitudes is [.., var before, var north and < 90] && 90 - north <= north - before)
            (rows, latitudes) = ([.. rows, rows[^1]], [.. latitudes, 90]);
    }

    /// <summary>
    /// Bilinear among the known corners of the cell; NaN outside the grid, and where most of the weight is on holes.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double At(GeoPoint point)
    {
        if (longitudes.Length < 2 || latitudes.Length < 2)
            return double.NaN;

        double longitude = point.Longitude - 360 * Math.Floor((point.Longitude - longitudes[0]) / 360);
        if (!(longitude <= longitudes[^1] && point.Latitude >= latitudes[0] && point.Latitude <= latitudes[^1]))
            return double.NaN;

        var (i, across) = Locate(longitudes, longitude);
        var (j, up) = Locate(latitudes, point.Latitude);
        double sum = 0, total = 0;
        for (int corner = 0; corner < 4; corner++)
        {
            float value = field[columns[i + corner / 2], rows[j + corner % 2]];
            double weight = (corner < 2 ? 1 - across : across) * (corner % 2 == 0 ? 1 - up : up);
            if (float.IsFinite(value))
                (sum, total) = (sum + weight * value, total + weight);
        }

        return total >= 0.5 ? sum / total : double.NaN;
    }

    /// <summary>Starts from where an even grid would have it, which is nearly always right.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int Index, double Fraction) Locate(double[] nodes, double position)
    {
        int index = Math.Clamp((int)((position - nodes[0]) / (nodes[^1] - nodes[0]) * (nodes.Length - 1)), 0, nodes.Length - 2);
        while (index > 0 && position < nodes[index])
            index--;
        while (index < nodes.Length - 2 && position > nodes[index + 1])
            index++;
        return (index, (position - nodes[index]) / (nodes[index + 1] - nodes[index]));
    }
}
