using Terrane.Earth;
using Terrane.SurfaceWaves;

namespace Terrane.Formats;

/// <summary>The grid that some nodes lie on, in any order and with any gaps.</summary>
internal sealed class MapLayout
{
    private const double MostCells = 2e7;

    private readonly Axis latitudes, longitudes;
    private readonly int[] cells;

    public MapLayout(GeoPoint[] places, string path)
    {
        var box = GeoBox.Around(places);
        bool isAsGiven = places.Max(place => place.Longitude) - places.Min(place => place.Longitude) < Math.Min(
            359.999, box.East - box.West + 1e-3);
        double[] y = [.. places.Select(place => Math.Round(place.Latitude, 6))];
        double[] x =
            [.. places.Select(place => Math.Round(
                isAsGiven ? place.Longitude : GeoPoint.WrapLongitude(place.Longitude, (box.West + box.East) / 2), 6))];
        double[] rows = Filled(y), columns = Filled(x);
        if (Math.Min(rows.Length, columns.Length) < 2
            || (double)rows.Length * columns.Length > Math.Min(MostCells, 50.0 * places.Length))
            throw new InputException(
                "The nodes do not make a grid of latitude and longitude.", "Resample the map on one.", path);
        (latitudes, longitudes) = (new(rows), new(columns));
        cells = [.. y.Zip(
            x, (lat, lon) => Array.BinarySearch(rows, lat) * columns.Length + Array.BinarySearch(columns, lon))];
    }

    public GeoRaster Raster(Func<int, double> value)
    {
        float[] values = [.. Enumerable.Repeat(float.NaN, latitudes.Count * longitudes.Count)];
        for (int i = 0; i < cells.Length; i++)
            values[cells[i]] = (float)value(i);
        return new(latitudes, longitudes, values);
    }

    /// <summary>The distinct coordinates, with any lines that no node is on put back.</summary>
    private static double[] Filled(double[] coordinates)
    {
        double[] given = [.. coordinates.Distinct().Order()];
        double step = Numerics.Statistics.Median(given.Zip(given.Skip(1), (a, b) => b - a));
        if ((given[^1] - given[0]) / step > Math.Min(MostCells, 50.0 * coordinates.Length))
            return [];
        return [.. given.Zip(given.Skip(1), (a, b) => (a, b, Count: (int)Math.Clamp(Math.Round((b - a) / step), 1, 2000)))
            .SelectMany(gap => Enumerable.Range(0, gap.Count).Select(i => gap.a + (gap.b - gap.a) * i / gap.Count)),
            given[^1]];
    }
}
