
using Terrane.Earth;
using Terrane.SurfaceWaves;

namespace Terrane.Formats;

/// <summary>A field as files name it.</summary>
/// <param name="Name">Its variable, and its column before the unit.</param>
/// <param name="LongName">What it is.</param>
/// <param name="Dimension">What it measures; null for a plain number.</param>
internal sealed record StoredField(string Name, string LongName, Dimension? Dimension = null)
{
    /// <summary>Its unit in a file whose lengths are in <paramref name="length"/>.</summary>
    public Unit? UnitFor(Unit length) => Dimension switch
    {
        Earth.Dimension.Length => length,
        Earth.Dimension.Velocity => length.PerSecond,
        Earth.Dimension.Fraction => Unit.Percent,
        Earth.Dimension.Angle => Unit.Degree,
        _ => null,
    };
}

/// <summary>What the NetCDF files of dispersion maps and shear models share.</summary>
internal static class GeoNetCdf
{
    public static void AddAxes(NetCdfDataset dataset, GeoRaster raster)
    {
        dataset.AddAxis("lat", raster.Latitudes.Nodes, "degrees_north").Attributes["standard_name"] = "latitude";
        dataset.AddAxis("lon", raster.Longitudes.Nodes, "degrees_east").Attributes["standard_name"] = "longitude";
    }

    public static void Add(NetCdfDataset dataset, StoredField field, string[] dimensions, IEnumerable<float> values, Unit length)
    {
        var unit = field.UnitFor(length);
        float[] stored = [.. values.Select(value => (float)(unit?.FromSi(value) ?? value))];
        var variable = dataset.Add(field.Name, dimensions, stored, unit == Unit.Degree ? "degree" : unit?.Symbol
            ?? "1", field.LongName);
        if (stored.Any(float.IsFinite))
            variable.Attributes["actual_range"] =
                new[] { stored.Where(float.IsFinite).Min(), stored.Where(float.IsFinite).Max() };
    }

    /// <summary>A variable's values in SI.</summary>
    public static double[] Values(NetCdfDataset dataset, string name, string path)
    {
        var variable = dataset.Variables.GetValueOrDefault(name) ?? throw Changed(name, path);
        double scale = Unit.Find(variable.Attributes.Text("units") ?? "")?.ToSi ?? 1;
        return Array.ConvertAll(variable.Values(), value => scale * value);
    }

    /// <summary>A variable as this many rasters.</summary>
    public static GeoRaster[] Rasters(
        NetCdfDataset dataset, string name, int levels, Axis latitudes, Axis longitudes, string path)
    {
        double[] values = Values(dataset, name, path);
        return values.Length == levels * latitudes.Count * longitudes.Count
            ? [.. values.Select(value => (float)value).Chunk(latitudes.Count * longitudes.Count)
            .Select(level => new GeoRaster(latitudes, longitudes, level))]
            : throw Changed(name, path);
    }

    public static InputException Changed(string name, string path) =>
        new($"'{name}' is missing, or no longer as Terrane wrote it.", "Use the file as it was made.", path);
}
