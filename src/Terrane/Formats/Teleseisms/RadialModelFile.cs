using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>A user's 1-D Earth: a table of depths or of layers, or TauP's <c>.tvel</c> or <c>.nd</c>.</summary>
internal static class RadialModelFile
{
    /// <summary>No rock or fluid is this slow in m/s, or this fast in km/s.</summary>
    private const double UnitDivide = 100;

    private const double SlowestWave = 50, FastestWave = 20_000;

    /// <summary>The built-in model of this name, or else the file. One that stops short of the centre goes on as ak135.</summary>
    public static RadialModel Resolve(string nameOrPath, Action<string>? warn = null) =>
        RadialModel.Named(nameOrPath) ?? (Path.Exists(nameOrPath)
            ? Read(nameOrPath, warn)
            : throw new InputException(
                $"{NumberText.Quote(nameOrPath)} is neither a built-in Earth nor a file.", "Give ak135, prem or a 1-D model."));

    public static RadialModel Read(string path, Action<string>? warn = null)
    {
        var rows = InputFile.Extension(path) is ".tvel" or ".nd" ? ReadTauP(path) : ReadTable(Table.Read(path, warn), warn);
        if (rows.Count < 2)
            throw new InputException("A 1-D model needs at least two depths.", "Add a row for its base.", path);
        foreach (var (index, (node, line)) in rows.Index())
        {
            if (node.Depth > GeoPoint.EarthRadius || (index > 0 && node.Depth < rows[index - 1].Node.Depth))
                throw new InputException(
                    "The depth is above the one before, or past the centre.", "List depths from the top down.", path, line);
            if (node.Vp is < SlowestWave or > FastestWave || node.Vs >= node.Vp || (node.Vs < SlowestWave && !node.IsFluid))
                throw new InputException(
                    "No rock has these velocities.", "Check their unit, and that Vs is less than Vp.", path, line);
            if (index > 0 && node.IsFluid != rows[index - 1].Node.IsFluid && node.Depth > rows[index - 1].Node.Depth)
                throw new InputException(
                    "A solid turns fluid with no boundary.", "Give the depth of the boundary twice.", path, line);
        }

        var model = new RadialModel(Path.GetFileName(path), rows.Select(row => row.Node));
        if (model.Nodes[^1].Depth < GeoPoint.EarthRadius)
            warn?.Invoke($"{path}: Below {NumberText.Format(model.Nodes[^1].Depth / 1000)} km the model goes on as ak135.");
        return model.ContinuedBy(RadialModel.Ak135);
    }

    /// <summary>
    /// Both have rows of depth, Vp, Vs and density; .tvel has two lines of titles, and .nd has boundaries' names.
    /// </summary>
    private static List<(RadialNode Node, int Line)> ReadTauP(string path) =>
    [
        .. TextFile.Read(path).Lines('#').Remaining()
            .Where(line => InputFile.Extension(path) == ".tvel" ? line.LineNumber > 2 : line.Count > 1)
            .Select(line => (
                new RadialNode(
                    Math.Round(1000 * line.Number(0, "the depth"), 3), 1000 * line.Number(1, "Vp"), 1000 * line.Number(2, "Vs"),
                    line.Count > 3 ? 1000 * line.Number(3, "the density") : double.NaN),
                line.LineNumber)),
    ];

    private static List<(RadialNode Node, int Line)> ReadTable(Table table, Action<string>? warn)
    {
        table.OrInOrder(ColumnName.Depth, ColumnName.Vp, ColumnName.Vs, ColumnName.Density);
        var average = VoigtAverage(table);
        double[] vp = average.Vp ?? Speeds(table, ColumnName.Vp) ?? throw table.Missing("vp_km_s");
        double[]? vs = average.Vs ?? Speeds(table, ColumnName.Vs);
        if (vs is null)
            warn?.Invoke($"{table.Path}: There is no Vs, so it is taken as Vp/√3, and as 0 within ak135's outer core.");

        bool layered = !table.Has(ColumnName.Depth) && table.Has(ColumnName.Thickness);
        double[] depths = layered
            ? table.Require(ColumnName.Thickness).NumbersOrNaN(Unit.Kilometre, allowInfinity: true)
            : table.Require(ColumnName.Depth).Numbers(Unit.Kilometre);
        List<(RadialNode Node, int Line)> rows = [];
        for (int row = 0; row < table.RowCount; row++)
        {
            double depth = !layered ? Math.Round(depths[row], 3) : row == 0 ? 0 : rows[^1].Node.Depth;
            Add(row, depth);

            // The last layer is a half-space, which lasts until ak135 becomes as fast.
            if (layered && row == table.RowCount - 1)
                Add(row, Math.Max(depth, RadialModel.Ak135.Nodes.FirstOrDefault(node => node.Vp >= vp[row]).Depth));
            else if (layered)
                Add(row, depths[row] >= 0
                    ? depth + depths[row] : throw table.Error(row, "The layer has no thickness.", "Give one."));
        }

        return rows;

        void Add(int row, double depth)
        {
            // On a boundary, the first row is its upper side.
            bool repeats = rows.Count > 0 && rows[^1].Node.Depth == depth;
            bool fluid = vs is null && RadialModel.Ak135.At(depth + (repeats ? 20e3 : -20e3)).IsFluid;
            rows.Add((new(depth, vp[row], vs?[row] ?? (fluid ? 0 : vp[row] / Math.Sqrt(3))), table.Line(row)));
        }
    }

    /// <summary>
    /// The isotropic equivalent of a radially anisotropic model, if the table is one: with Love's moduli over density,
    /// Vp² = (8A + 3C + 4F + 8L) / 15 and Vs² = (A + C − 2F + 5N + 6L) / 15 (Dziewonski and Anderson, 1981).
    /// </summary>
    private static (double[]? Vp, double[]? Vs) VoigtAverage(Table table)
    {
        double[]? Squares(string name) => Speeds(table, new(name, Dimension.Velocity))?.Select(speed => speed * speed).ToArray();
        if ((Squares("vph"), Squares("vpv"), Squares("vsv"), Squares("vsh")) is not ({ } a, { } c, { } l, { } n))
            return (null, null);

        double[]? eta = table.Find(new("eta", null))?.Numbers();
        double[] f = [.. a.Select((_, i) => (eta?[i] ?? 1) * (a[i] - 2 * l[i]))];
        return (
            [.. a.Select((_, i) => Math.Sqrt(Math.Max(0, 8 * a[i] + 3 * c[i] + 4 * f[i] + 8 * l[i]) / 15))],
            [.. a.Select((_, i) => l[i] == 0 ? 0 : Math.Sqrt(Math.Max(0, a[i] + c[i] - 2 * f[i] + 5 * n[i] + 6 * l[i]) / 15))]);
    }

    private static double[]? Speeds(Table table, ColumnName name) => table.Find(name) is { } column
        ? column.Numbers(column.Unit is null && column.Numbers().Max() < UnitDivide ? Unit.KilometrePerSecond : null)
        : null;
}
