using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>
/// Reads a model from NetCDF: our own exactly, or another program's grid of Vp or Vs with its dimensions in any order.
/// </summary>
internal static class NetCdfModelReader
{
    public static StoredModel Read(string path, Action<string>? warn)
    {
        var dataset = NetCdfFile.Read(path);
        return Read(dataset, path, warn) with { System = GridMapping.Read(dataset) };
    }

    private static StoredModel Read(NetCdfDataset dataset, string path, Action<string>? warn)
    {
        if (!OwnNetCdf.Model.Marks(dataset))
            return ReadGrid(dataset, Warn);
        if (NativeModel.IsCurrent(dataset))
            return NativeModel.Read(dataset);

        Warn("Another program has changed this model, so it is read as a plain grid, without its layers.");
        var plain = ReadGrid(dataset, Warn);
        return plain.Model.Frame is ProfileFrame && NativeModel.FrameOf(dataset) is ProfileFrame frame
            ? plain with { Model = plain.Model.With(frame: frame) }
            : plain;

        void Warn(string warning) => warn?.Invoke($"{path}: {warning}");
    }

    /// <summary>
    /// Whether a file names a velocity with a vertical axis, as a map does not. A damaged one counts, to be reported.
    /// </summary>
    public static bool HoldsModel(string path) =>
        Attempt.To(() => NetCdfFile.Read(path)) is not { } dataset || OwnNetCdf.Model.Marks(dataset)
        || ((Find(dataset, ModelFields.Vp) ?? Find(dataset, ModelFields.Vs)) is { } velocity
            && Attempt.To(() => NetCdfAxis.Of(dataset, velocity))?.Any(axis =>
                axis.Role is >= AxisRole.Depth or AxisRole.Y) != false);

    private static NetCdfVariable? Find(NetCdfDataset dataset, ColumnName name, NetCdfVariable? except = null) => name.Spellings
        .SelectMany(spelling => dataset.Variables.Values.Where(variable => variable is { IsNumeric: true, Dimensions.Length: > 0 }
            && !ReferenceEquals(variable, except)
            && new[] { variable.Name, variable.Attributes.Text("long_name") ?? "" }.Any(text =>
                new ColumnHeader(text).Matches(spelling, name.Dimension, out _, out _))))
        .FirstOrDefault();

    private static StoredModel ReadGrid(NetCdfDataset dataset, Action<string> warn)
    {
        // A variable called just "velocity" is Vp, unless its long name says that it is Vs.
        NetCdfVariable? vs = Find(dataset, ModelFields.Vs), vp = Find(dataset, ModelFields.Vp, except: vs);
        var main = vp ?? vs ?? (vp = OnlyGrid(dataset));
        double[] velocities = main.Values();
        var unit = NetCdfAxis.UnitOf(main, Dimension.Velocity) ?? ModelFields.GuessUnit(velocities);

        var axes = NetCdfAxis.Of(dataset, main);
        NetCdfAxis Take(params AxisRole[] roles) =>
            axes.Find(axis => roles.Contains(axis.Role)) is { } found && axes.Remove(found) ? found : NetCdfAxis.Absent;

        // A section in GMT's format calls its vertical y.
        var z = Take(AxisRole.Depth, AxisRole.Elevation, AxisRole.Radius, AxisRole.Z) is { Stride: > 0 } vertical
            ? vertical
            : Take(AxisRole.Y);
        NetCdfAxis x = Take(AxisRole.X, AxisRole.Longitude), y = Take(AxisRole.Y, AxisRole.Latitude);
        bool geographic = x.Role == AxisRole.Longitude;
        if (z.Stride == 0 || axes.Count > 0 || geographic != (y.Role == AxisRole.Latitude))
        {
            throw new InputException(
                $"{NumberText.Quote(main.Name)} runs along {string.Join(", ", main.Dimensions)}, which do not make a model.",
                "Give it depth and x, with or without y, or depth, lat and lon.");
        }

        var length = x.Unit ?? z.Unit ?? ModelFields.LengthOf(unit);
        var grid = new NodeGrid(
            geographic ? Coordinates.Geographic : Coordinates.Cartesian, x.InSi(length), y.InSi(length),
            Depths(z, length, velocities, warn));
        double[]? p = Speeds(vp), s = Speeds(vs);
        double[]? vph = vp == Find(dataset, ModelFields.Vpv) ? Speeds(Find(dataset, ModelFields.Vph)) : null;
        double[]? vsh = vs == Find(dataset, ModelFields.Vsv) ? Speeds(Find(dataset, ModelFields.Vsh)) : null;
        if ((vph ?? vsh) is not null)
            VoigtAverage.Apply(vph is null ? null : p, vph, vsh is null ? null : s, vsh, InSi(Find(dataset, ModelFields.Eta), 1));
        Copy(Field.Vp, p);
        Copy(Field.Vs, s);
        Copy(Field.Coverage, InSi(Find(dataset, ModelFields.Coverage), length.ToSi));
        return new(grid.ToModel(warn), geographic ? Unit.Kilometre : length);

        double[]? Speeds(NetCdfVariable? variable) =>
            variable is null ? null : InSi(variable, (NetCdfAxis.UnitOf(variable, Dimension.Velocity) ?? unit).ToSi);

        double[]? InSi(NetCdfVariable? variable, double scale) => variable?.Dimensions.SequenceEqual(main.Dimensions) == true
            ? Array.ConvertAll(variable == main ? velocities : variable.Values(), value => value * scale)
            : null;

        void Copy(string field, double[]? source)
        {
            if (source is null)
                return;
            float[] target = grid.Values(field);
            for (int ix = 0; ix < x.Values.Length; ix++)
            {
                for (int iy = 0; iy < y.Values.Length; iy++)
                {
                    for (int iz = 0; iz < z.Values.Length; iz++)
                        target[grid.Index(ix, iy, iz)] = (float)source[ix * x.Stride + iy * y.Stride + iz * z.Stride];
                }
            }
        }
    }

    private static NetCdfVariable OnlyGrid(NetCdfDataset dataset) =>
        dataset.Variables.Values.Where(variable => variable is { IsNumeric: true, Dimensions.Length: > 1 })
            .ToList() is [{ Name: "z" } only]
            ? only
            : throw new InputException(
                $"There is no variable vp or vs; the file has {NumberText.QuoteAll(dataset.Variables.Keys)}.",
                "Rename the one that holds the velocity.");

    private static double[] Depths(NetCdfAxis z, Unit length, double[] velocities, Action<string> warn)
    {
        double[] values = z.InSi(length);
        if (z.Role == AxisRole.Radius)
            return Array.ConvertAll(values, radius => SphereFrame.Radius - radius);

        var samples = velocities.Select((velocity, node) => (values[node / z.Stride % values.Length], velocity));
        bool down = z.Role is AxisRole.Y or AxisRole.Z ? NodeGrid.PointsDown(samples, warn) : z.Role == AxisRole.Depth;
        return down ? values : Array.ConvertAll(values, height => 0 - height);
    }
}
