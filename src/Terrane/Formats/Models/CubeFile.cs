using Terrane.Earth;
using Terrane.Numerics;

namespace Terrane.Formats;

/// <summary>
/// One field of a 3-D model in the layout of EarthScope's Earth Model Collaboration: depth, latitude and longitude, with their
/// ranges among the attributes. The field is the file's only grid, since GMT 6.4 slices the first that it finds, whichever is
/// asked for; and its depths are whole multiples of a round step, since GMT cuts no section through any others.
/// </summary>
internal static class CubeFile
{
    /// <param name="path">Where to write.</param>
    /// <param name="nodes">About where the nodes should be, in metres or degrees.</param>
    /// <param name="field">The name, meaning and unit of the values.</param>
    /// <param name="valueAt">The value at a place, in that unit; NaN where there is none.</param>
    /// <param name="reference">What the coordinates mean.</param>
    public static void Write(
        string path, Grid nodes, (string Name, string LongName, string? Unit) field, Func<Position, double> valueAt,
        MapReference reference)
    {
        var length = reference.Survey;
        double step = Nice.Below(length.FromSi(nodes.Z.MeanSpacing) * (1 + 1e-9));
        double first = Math.Ceiling(length.FromSi(nodes.Z.First) / step - 1e-9);
        int count = Math.Max(2, (int)(Math.Floor(length.FromSi(nodes.Z.Last) / step + 1e-9) - first) + 1);
        double[] depths = [.. Enumerable.Range(0, count).Select(level => Nice.Digits((first + level) * step, 12))];

        bool isGeographic = reference.Coordinates == Coordinates.Geographic;
        var dataset = new NetCdfDataset
        {
            Attributes =
            {
                ["Conventions"] = "CF-1.8", ["title"] = field.LongName, ["id"] = Path.GetFileNameWithoutExtension(path),
                ["model"] = Path.GetFileNameWithoutExtension(path), ["source"] = "Terrane", ["data_layout"] = "vertex",
                ["grid_ref"] = isGeographic ? "latitude_longitude" : reference.System?.ToString() ?? "local",
            },
        };
        string[] dimensions = isGeographic ? ["depth", "latitude", "longitude"] : ["depth", "y", "x"];
        AddAxis("depth", "vertical", depths, length.Symbol, "Z").Attributes["positive"] = "down";
        dataset.Attributes["geospatial_vertical_positive"] = "down";
        string across = reference.Length.Symbol;
        AddAxis(dimensions[1], "lat", [.. nodes.Y.Nodes.Select(reference.FromSi)], isGeographic ? "degrees_north" : across, "Y");
        AddAxis(dimensions[2], "lon", [.. nodes.X.Nodes.Select(reference.FromSi)], isGeographic ? "degrees_east" : across, "X");

        float[] values =
        [
            .. from depth in depths
               from y in nodes.Y.Nodes
               from x in nodes.X.Nodes
               select (float)valueAt(new(x, y, depth * length.ToSi)),
        ];
        var attributes = dataset.Add(field.Name, dimensions, values, field.Unit ?? "1", field.LongName).Attributes;
        (attributes["display_name"], attributes["source"]) = (field.LongName, "data-derived");
        if (values.Where(float.IsFinite) is var known && known.Any())
            attributes["actual_range"] = new[] { known.Min(), known.Max() };
        NetCdfFile.Write(path, dataset.With(isGeographic ? null : reference.System));

        NetCdfVariable AddAxis(string name, string direction, double[] at, string unit, string letter)
        {
            var axis = dataset.AddAxis(name, at, unit);
            (axis.Attributes["long_name"], axis.Attributes["standard_name"], axis.Attributes["axis"]) = (name, name, letter);
            if (name is "x" or "y")
            {
                axis.Attributes["standard_name"] = $"projection_{name}_coordinate";
                return axis;
            }

            (string Key, object Value)[] extent =
                [("min", at[0]), ("max", at[^1]), ("units", unit), ("resolution", at[1] - at[0])];
            foreach (var (key, value) in extent)
                dataset.Attributes[$"geospatial_{direction}_{key}"] = value;
            return axis;
        }
    }
}
