using System.Collections.Immutable;
using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>
/// The model itself inside a NetCDF file, so that it reads back exactly: every layer's own grid, every boundary and every
/// reflector, in SI and in the model's frame, as variables whose names start with <c>native_</c>.
/// </summary>
internal static class NativeModel
{
    private const string DepthField = "depth";

    /// <summary>The names in files, at the values of <see cref="VerticalAxis"/>.</summary>
    private static readonly string[] Verticals = ["depth", "below_top", "fraction"];

    /// <summary>
    /// Whether the even grid is still as it was written. If another program has changed it, the user means that grid.
    /// </summary>
    public static bool IsCurrent(NetCdfDataset dataset) =>
        dataset.Variables.ContainsKey("native_layer1_x") && dataset.Attributes.Number("terrane_grid_checksum") is { } stored
        && Math.Abs(Checksum(dataset) - stored) <= 1e-12 * Math.Abs(stored);

    public static void Write(NetCdfDataset dataset, VelocityModel model, Unit length)
    {
        var (frame, parameters) = model.Frame switch
        {
            ProfileFrame line =>
                (line.IsOnGlobe ? "geographic profile" : "profile", new[] { line.OriginX, line.OriginY, line.Azimuth }),
            SphereFrame sphere => ("sphere", [sphere.CentreLongitude, sphere.Tilt]),
            _ => ("volume", [0]),
        };
        var attributes = dataset.Attributes;
        attributes["terrane_frame"] = frame;
        attributes["terrane_frame_parameters"] = parameters;
        attributes["terrane_length_unit"] = length.Symbol;
        attributes["terrane_bottom_m"] = model.Bottom;
        attributes["terrane_grid_checksum"] = Checksum(dataset);

        foreach (var (index, layer) in model.Layers.Index())
        {
            string name = Name("layer", index);
            AddFields(dataset, name, [layer.Grid.X, layer.Grid.Y, layer.Grid.Z], layer.Fields);
            dataset.Variables[$"{name}_z"].Attributes["measures"] = Verticals[(int)layer.Vertical];
            dataset.Variables[$"{name}_z"].Attributes["material"] = layer.IsWater ? "water" : "rock";
            AddSurface(dataset, Name("top", index), model.Boundaries[index]);
        }
        foreach (var (index, reflector) in model.Reflectors.Index())
            AddSurface(dataset, Name("reflector", index), reflector);
    }

    public static StoredModel Read(NetCdfDataset dataset)
    {
        var attributes = dataset.Attributes;
        var layers = Names(dataset, "layer").Select(name => ReadLayer(dataset, name)).ToList();
        var tops = Names(dataset, "top").Select(name => ReadSurface(dataset, name)).ToList();
        var reflectors = Names(dataset, "reflector").Select(name => ReadSurface(dataset, name));
        if (tops.Count != layers.Count || attributes.Number("terrane_bottom_m") is not { } bottom || double.IsNaN(bottom))
            throw Damaged();
        var length = Unit.Find(attributes.Text("terrane_length_unit") ?? "") is { Dimension: Dimension.Length } unit
            ? unit
            : throw Damaged();
        return new(new(FrameOf(dataset) ?? throw Damaged(), tops, layers, bottom, reflectors), length);
    }

    public static ModelFrame? FrameOf(NetCdfDataset dataset) =>
        (dataset.Attributes.Text("terrane_frame"),
            dataset.Attributes.GetValueOrDefault("terrane_frame_parameters") as double[]) switch
        {
            (_, { } numbers) when !numbers.All(double.IsFinite) => null,
            ("profile", [var x, var y, var azimuth]) => new ProfileFrame(x, y, azimuth),
            ("geographic profile", [var x, var y, var azimuth]) => new ProfileFrame(x, y, azimuth) { IsOnGlobe = true },
            ("sphere", [var longitude, var tilt]) => new SphereFrame(longitude, tilt),
            ("volume", _) => new VolumeFrame(),
            _ => null,
        };

    /// <summary>A sum over the velocities and axes of the even grid, weighted by place so that a reordering shows too.</summary>
    private static double Checksum(NetCdfDataset dataset) => new[] { Field.Vp, Field.Vs, "x", "y", "lon", "lat", "depth" }
        .SelectMany(name => dataset.Variables.GetValueOrDefault(name)?.Values() ?? [])
        .Select((value, index) => double.IsNaN(value) ? 0 : value * (1 + index % 7)).Sum();

    private static string Name(string kind, int index) => FormattableString.Invariant($"native_{kind}{index + 1}");

    private static IEnumerable<string> Names(NetCdfDataset dataset, string kind) =>
        Enumerable.Range(0, int.MaxValue).Select(index => Name(kind, index))
            .TakeWhile(name => dataset.Variables.ContainsKey($"{name}_x"));

    private static string[] AxisNames(string name, int rank) => [.. "xyz".Take(rank).Select(letter => $"{name}_{letter}")];

    private static void AddSurface(NetCdfDataset dataset, string name, Surface surface)
    {
        AddFields(dataset, name, [surface.X, surface.Y], surface.Fields);
        dataset.Add($"{name}_{DepthField}", AxisNames(name, 2), surface.Depths, "m");
    }

    private static void AddFields(
        NetCdfDataset dataset, string name, Axis[] axes, ImmutableSortedDictionary<string, float[]> fields)
    {
        string[] dimensions = AxisNames(name, axes.Length);
        foreach (var (dimension, axis) in dimensions.Zip(axes))
            dataset.AddAxis(dimension, axis.Nodes);
        foreach (var (field, values) in fields)
            dataset.Add($"{name}_{field}", dimensions, values);
    }

    private static Layer ReadLayer(NetCdfDataset dataset, string name)
    {
        var (axes, fields) = ReadFields(dataset, name, 3);
        var attributes = dataset.Variables[$"{name}_z"].Attributes;
        int vertical = Array.IndexOf(Verticals, attributes.Text("measures"));
        var velocities = fields.Where(field => field.Key is Field.Vp or Field.Vs).ToList();
        if (vertical < 0 || velocities.Count == 0 || !velocities.All(field =>
            field.Value.All(value => value > 0 && float.IsFinite(value))))
            throw Damaged();
        return new(new(axes[0], axes[1], axes[2]), (VerticalAxis)vertical, fields)
        {
            IsWater =
            attributes.Text("material") == "water"
        };
    }

    private static Surface ReadSurface(NetCdfDataset dataset, string name)
    {
        var (axes, fields) = ReadFields(dataset, name, 2);
        return fields.ContainsKey(DepthField) && dataset.Variables[$"{name}_{DepthField}"]
            .Values() is var depths && depths.All(double.IsFinite)
            ? new(axes[0], axes[1], depths) { Fields = fields.Remove(DepthField) }
            : throw Damaged();
    }

    private static (Axis[] Axes, ImmutableSortedDictionary<string, float[]> Fields) ReadFields(
        NetCdfDataset dataset, string name, int rank)
    {
        string[] dimensions = AxisNames(name, rank);
        Axis[] axes = [.. dimensions.Select(dimension =>
            dataset.Variables.GetValueOrDefault(dimension) is { Dimensions: [var own] } axis && own == dimension
                ? new Axis(axis.Values())
                : throw Damaged())];
        var fields = dataset.Variables.Values
            .Where(variable =>
                variable.Dimensions.SequenceEqual(dimensions) && variable.Name.StartsWith($"{name}_", StringComparison.Ordinal))
            .ToImmutableSortedDictionary(
                variable => variable.Name[(name.Length + 1)..], variable =>
                    Array.ConvertAll(variable.Values(), value => (float)value), StringComparer.Ordinal);
        return (axes, fields);
    }

    private static InputException Damaged() =>
        new(
            "The model's own variables, whose names start with native_, are damaged.",
            "Write it again, or remove them all to use the plain grid.");
}
