using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>
/// A model as CF NetCDF: an even grid for other programs, followed by the model itself (<see cref="NativeModel"/>).
/// </summary>
internal static class NetCdfModelWriter
{
    public static NetCdfDataset ToDataset(VelocityModel model, Unit length)
    {
        var raster = ModelRaster.Of(model);
        var dataset = OwnNetCdf.Model.Create("Seismic velocity model");
        string[] horizontal = AddHorizontalAxes(dataset, raster, length);
        Describe(
            dataset.AddAxis("depth", raster.Grid.Z.Nodes.Select(length.FromSi), length.Symbol),
            "Z",
            "depth below the datum",
            "depth")
            .Attributes["positive"] = "down";

        foreach (var (name, values) in ModelFields.InOrder(raster.Fields))
        {
            var unit = ModelFields.UnitOf(name, length);
            float[] written = DepthSlowest(raster.Grid, ModelFields.InUnit(values, unit));
            string? units = unit?.Symbol ?? name switch
            {
                Field.Pattern or Field.Recovered =>
                "percent",
                Field.Hits or Field.Resolution => "1",
                _ when name.StartsWith(Field.VpVs, StringComparison.Ordinal) => "1",
                _ => null
            };
            var variable = dataset.Add(name, ["depth", .. horizontal], written, units, ModelFields.Describe(name));
            if (written.Where(float.IsFinite) is var known && known.Any())
                variable.Attributes["actual_range"] = new[] { known.Min(), known.Max() };
        }

        Point3[] feet = [.. raster.Grid.Y.Nodes.SelectMany(y => raster.Grid.X.Nodes.Select(x =>
            model.Frame is SphereFrame ? model.Frame.ToLocal(new(x, y, 0)) : new Point3(x, y, 0)))];
        foreach (var (index, top) in model.Boundaries[..^1].Index())
            AddSurface(
                index == 0 ? "surface" : $"boundary{index}",
                index == 0 ? "the surface" : $"the base of layer {index}",
                top,
                ends: false);
        foreach (var (index, reflector) in model.Reflectors.Index())
            AddSurface($"reflector{index + 1}", $"floating reflector {index + 1}", reflector, ends: true);

        NativeModel.Write(dataset, model, length);
        return dataset;

        void AddSurface(string name, string what, Surface surface, bool ends)
        {
            dataset.Add($"{name}_depth", horizontal, Sampled(surface.Depths, length), length.Symbol, $"depth of {what}");
            foreach (var (field, values) in surface.Fields)
            {
                var unit = ModelFields.UnitOf(field, length, onSurface: true);
                dataset.Add(
                    $"{name}_{field}",
                    horizontal,
                    Sampled([.. values], unit),
                    unit?.Symbol,
                    $"{ModelFields.Describe(field)} on {what}");
            }

            float[] Sampled(double[] values, Unit? unit)
            {
                var function = surface with { Depths = values };
                return Array.ConvertAll(feet, foot =>
                    ends && !surface.Spans(foot.X, foot.Y)
                        ? float.NaN
                        : (float)(function.DepthAt(foot.X, foot.Y) / (unit?.ToSi ?? 1)));
            }
        }
    }

    /// <summary>Reorders a grid's values so that x changes fastest and depth slowest, as CF and VTK want them.</summary>
    public static float[] DepthSlowest(Grid grid, float[] values)
    {
        var reordered = new float[values.Length];
        for (int iz = 0, next = 0; iz < grid.Z.Count; iz++)
        {
            for (int iy = 0; iy < grid.Y.Count; iy++)
            {
                for (int ix = 0; ix < grid.X.Count; ix++)
                    reordered[next++] = values[grid.Index(ix, iy, iz)];
            }
        }
        return reordered;
    }

    private static string[] AddHorizontalAxes(NetCdfDataset dataset, ModelRaster raster, Unit length)
    {
        if (raster.Geometry == Geometry.Sphere)
        {
            Describe(dataset.AddAxis("lon", raster.Grid.X.Nodes, "degrees_east"), "X", "longitude", "longitude");
            Describe(dataset.AddAxis("lat", raster.Grid.Y.Nodes, "degrees_north"), "Y", "latitude", "latitude");
            return ["lat", "lon"];
        }

        bool isProfile = raster.Geometry == Geometry.Profile;
        Describe(
            dataset.AddAxis("x", raster.Grid.X.Nodes.Select(length.FromSi), length.Symbol),
            "X",
            isProfile ? "distance along the profile" : "x");
        if (isProfile)
            return ["x"];
        Describe(dataset.AddAxis("y", raster.Grid.Y.Nodes.Select(length.FromSi), length.Symbol), "Y", "y");
        return ["y", "x"];
    }

    private static NetCdfVariable Describe(NetCdfVariable axis, string letter, string longName, string? standardName = null)
    {
        axis.Attributes["axis"] = letter;
        axis.Attributes["long_name"] = longName;
        if (standardName is not null)
            axis.Attributes["standard_name"] = standardName;
        return axis;
    }
}
