using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>A model in a table: velocities at the nodes of a grid, at depths, or in layers.</summary>
internal sealed class ModelTable
{
    /// <summary>A grid may leave out its air, but a table with far fewer rows than its grid has nodes is no grid.</summary>
    private const int MostNodesPerRow = 4;

    private static readonly ColumnName[] Verticals =
    [
        ColumnName.Depth, ColumnName.Elevation, ColumnName.Thickness, ProfileTable.Top, ProfileTable.Radius, PositionColumns.Z,
    ];

    private readonly Table table;
    private readonly Action<string>? warn;
    private readonly Unit length;
    private readonly double[] vp, vs;

    private ModelTable(Table table, Action<string>? warn)
    {
        (this.table, this.warn) = (table, warn);
        var unit = new MaterialColumns(table).VelocityUnit;
        double[] Speeds(ColumnName name) =>
            table.Find(name)?.NumbersOrNaN(unit) ?? [.. Enumerable.Repeat(double.NaN, table.RowCount)];
        (vp, vs, length) = (Speeds(ModelFields.Vp), Speeds(ModelFields.Vs), ModelFields.LengthOf(unit));

        // A column of the isotropic velocity is the average already.
        double[]? Horizontal(ColumnName name, ColumnName isotropic) =>
            table.Has(isotropic) ? null : table.Find(name)?.NumbersOrNaN(unit);
        double[]? vph = Horizontal(ModelFields.Vph, ColumnName.Vp), vsh = Horizontal(ModelFields.Vsh, ColumnName.Vs);
        VoigtAverage.Apply(
            table.Has(ColumnName.Vp) ? null : vp, vph, table.Has(ColumnName.Vs) ? null : vs, vsh,
            table.Find(ModelFields.Eta)?.NumbersOrNaN());
    }

    public static bool Recognises(string path) => ProfileTable.IsList(path) || (Table.Glance(path) is { } table
        && (table.Has(ModelFields.Vp) || table.Has(ModelFields.Vs)) && Verticals.Any(table.Has));

    public static StoredModel Read(string path, Action<string>? warn)
    {
        var table = ProfileTable.Open(path, warn);
        return PositionColumns.Find(table) is { } columns
            ? new ModelTable(table, warning => warn?.Invoke($"{path}: {warning}")).ReadNodes(columns)
            : DepthProfile.ToModel(ProfileTable.Read(table, warn));
    }

    private StoredModel ReadNodes(PositionColumns columns)
    {
        var nodes = columns.Read(length);
        if (Array.FindIndex(nodes, node => double.IsNaN(node.Depth)) is >= 0 and var gap)
            throw columns.Vertical is null
                ? table.Missing("depth_m")
                : table.Error(gap, "This node has no depth.", "Fill it in.");
        var samples = nodes.Select(node => node.Depth).Zip(vp.All(double.IsNaN) ? vs : vp);
        if (columns.Unsigned is not null && !NodeGrid.PointsDown(samples, warn))
            nodes = Array.ConvertAll(nodes, node => node with { Depth = 0 - node.Depth });

        Dictionary<string, double[]> fields = new() { [Field.Vp] = vp, [Field.Vs] = vs };
        var unit = columns.LengthUnit ?? length;
        if (table.Find(ModelFields.Coverage) is { } coverage)
            fields[Field.Coverage] = coverage.NumbersOrNaN(unit);

        Dictionary<double, int> x = Places(nodes, node => node.X), y = Places(nodes, node => node.Y),
        z = Places(nodes, node => node.Depth);
        var model = (double)x.Count * y.Count * z.Count <= MostNodesPerRow * (double)nodes.Length
            ? Level(new(columns.Coordinates, [.. x.Keys], [.. y.Keys], [.. z.Keys]))
            : Hanging(columns.Coordinates, nodes, x, y, fields);
        return new(OnMap(model, nodes), unit);

        VelocityModel Level(NodeGrid grid)
        {
            int[] places = Array.ConvertAll(nodes, node => grid.Index(x[node.X], y[node.Y], z[node.Depth]));
            foreach (var (name, values) in fields)
            {
                float[] target = grid.Values(name);
                for (int row = 0; row < places.Length; row++)
                {
                    target[places[row]] = float.IsNaN(target[places[row]]) || target[places[row]] == (float)values[row]
                        ? (float)values[row]
                        : throw table.Error(row, "This node is listed twice, with different values.", "Keep one of the rows.");
                }
            }
            return grid.ToModel(warn);
        }
    }

    /// <summary>Columns of nodes that each have depths of their own, as in a mesh that hangs from the ground.</summary>
    private VelocityModel Hanging(
        Coordinates coordinates, Position[] nodes, Dictionary<double, int> x, Dictionary<double, int> y, Dictionary<string,
        double[]> fields)
    {
        var columns = Enumerable.Range(0, nodes.Length).GroupBy(row => (X: x[nodes[row].X], Y: y[nodes[row].Y]))
            .ToDictionary(column => column.Key, column =>
                column.DistinctBy(row => nodes[row].Depth).OrderBy(row => nodes[row].Depth).ToArray());
        if (columns.Count != (long)x.Count * y.Count || 2 * columns.Values.Count(rows => rows.Length > 1) < columns.Count
            || (double)columns.Count * columns.Values.Max(rows => rows.Length) > 10.0 * MostNodesPerRow * nodes.Length)
            throw new InputException(
                "The nodes do not stand in the columns of a grid.", "Sample the model on a rectangular grid first.");

        double[] Offsets(int[] rows) => [.. rows.Select(row => nodes[row].Depth - nodes[rows[0]].Depth)];
        double[] offsets = columns.Values.Select(Offsets).MaxBy(column => (column.Length, column[^1]))!;
        var grid = new NodeGrid(coordinates, [.. x.Keys], [.. y.Keys], offsets);
        foreach (var (place, rows) in columns)
        {
            var axis = new Axis(Offsets(rows));
            foreach (var (name, values) in fields)
            {
                double[] own = Array.ConvertAll(rows, row => values[row]);
                for (int iz = 0; iz < offsets.Length; iz++)
                    grid.Values(name)[grid.Index(place.X, place.Y, iz)] = (float)axis.Interpolate(own, offsets[iz]);
            }
        }
        return grid.ToModel(warn, (ix, iy) => nodes[columns[(ix, iy)][0]].Depth);
    }

    /// <summary>Puts a profile that we wrote back where it lay on the map.</summary>
    private VelocityModel OnMap(VelocityModel model, Position[] nodes)
    {
        if (model.Frame is not ProfileFrame || table.Find(ModelTableWriter.MapX) is not { } mapX
            || table.Find(ModelTableWriter.MapY) is not { } mapY)
            return model;
        double[] east = mapX.Numbers(length), north = mapY.Numbers(length);
        int first = nodes.Index().MinBy(node => node.Item.X).Index, last = nodes.Index().MaxBy(node => node.Item.X).Index;
        double azimuth = Math.Atan2(east[last] - east[first], north[last] - north[first]), x = nodes[first].X;
        return model.With(frame: new ProfileFrame(
            east[first] - x * Math.Sin(azimuth), north[first] - x * Math.Cos(azimuth), double.RadiansToDegrees(azimuth)));
    }

    private static Dictionary<double, int> Places(Position[] nodes, Func<Position, double> coordinate) =>
        nodes.Select(coordinate).Distinct().Index().ToDictionary(entry => entry.Item, entry => entry.Index);
}
