using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>A model in a table: velocities at the nodes of a grid, at depths, or in layers.</summary>
internal sealed class ModelTable
{
    /// <summary>A grid may leave out its air, but a table with far fewer rows than its grid has nodes is no grid.</summary>
    private const int MostNodesPerRow = 4;

    private static readonly ColumnName Depth = ColumnName.Depth.Or("top", "top_depth");

    private readonly Table table;
    private readonly Action<string>? warn;
    private readonly Unit length;
    private readonly double[] vp, vs;

    private ModelTable(Table table, Action<string>? warn)
    {
        (this.table, this.warn) = (table, warn);
        Column? shear = table.Find(ModelFields.Vs), compression = table.Find(ModelFields.Vp);
        var main = compression ?? shear ?? throw table.Missing("vp_m_s or vs_m_s");
        var unit = main.Unit ?? shear?.Unit ?? LayerFile.GuessVelocityUnit(main.NumbersOrNaN());
        double[] none = [.. Enumerable.Repeat(double.NaN, table.RowCount)];
        (vp, vs, length) =
            (compression?.NumbersOrNaN(unit) ?? none, shear?.NumbersOrNaN(unit) ?? none, ModelFields.LengthOf(unit));
    }

    public static bool Recognises(string path) => InputFile.Extension(path) == ".vel" || (Table.Glance(path) is { } table
        && (table.Has(ModelFields.Vp) || table.Has(ModelFields.Vs))
        && new[] { Depth, ColumnName.Elevation, ColumnName.Thickness, PositionColumns.Z }.Any(table.Has));

    public static StoredModel Read(string path, Action<string>? warn)
    {
        var table = InputFile.Extension(path) == ".vel" ? FirstTwoColumns(path) : Table.Read(path, warn);
        if (!table.Has(ModelFields.Vp) && !table.Has(ModelFields.Vs))
            table.OrInOrder(FirstColumnOf(table), ModelFields.Vp, ModelFields.Vs);

        var reader = new ModelTable(table, warning => warn?.Invoke($"{path}: {warning}"));
        return PositionColumns.Find(table) is { } columns ? reader.ReadNodes(columns) : reader.ReadProfile();
    }

    /// <summary>FMTOMO's 1-D models have a depth and Vp on each line, and sometimes more.</summary>
    private static Table FirstTwoColumns(string path)
    {
        var lines = TextFile.Read(path).Text.Split('\n')
            .Select(line => string.Join('\t', new TextLine(path, 0, line).Tokens.Take(2)));
        return Table.Parse(new(path, string.Join('\n', lines)));
    }

    /// <summary>Without a header, depths start at the surface and increase; thicknesses end with a half-space of 0.</summary>
    private static ColumnName FirstColumnOf(Table table)
    {
        double[] values = Attempt.To(() => table[0].NumbersOrNaN(allowInfinity: true)) ?? [];
        if (values is [<= 0, ..] && values.Order().SequenceEqual(values) && values.Distinct().Count() * 2 >= values.Length)
            return Depth;
        return values is [> 0, .., 0]
            ? ColumnName.Thickness
            : throw table.Missing("vp_m_s or vs_m_s, beside depth_m or thickness_m");
    }

    private StoredModel ReadProfile()
    {
        var thickness = table.Find(ColumnName.Thickness);
        Column? depth = table.Find(Depth), elevation = table.Find(ColumnName.Elevation);
        var vertical = thickness ?? depth ?? elevation ?? table.Find(PositionColumns.Z)
            ?? throw table.Missing("depth_m or thickness_m");
        List<(int Row, double Depth)> knots = [];
        if (thickness is not null || vertical.Header.StartsWith("top", StringComparison.OrdinalIgnoreCase))
        {
            double[] tops = thickness is null ? vertical.Numbers(length) : Tops(thickness);
            knots.AddRange(tops.Index().SelectMany(top => tops.Skip(top.Index).Take(2).Select(at => (top.Index, at))));
        }
        else
        {
            double[] values = vertical.Numbers(length);
            bool isDepth = depth is not null || (elevation is null && PointsDown(values));
            knots.AddRange(values.Select((value, row) => (row, isDepth ? value : 0 - value)));
            if (knots[0].Depth > knots[^1].Depth)
                knots.Reverse();
        }

        foreach (var (index, (row, at)) in knots.Index())
        {
            if (index > 0 && at < knots[index - 1].Depth)
                throw table.Error(row, "This row is out of order.", "Sort the rows by depth, and repeat a depth for a boundary.");
            if (ModelFields.Fault(vp[row], vs[row]) is var (cause, remedy))
                throw table.Error(row, cause, remedy);
            if (double.IsNaN(vp[row]) && (!(vs[row] > 0) || !vp.All(double.IsNaN)))
                throw table.Error(row, "This row has no velocity.", "Fill it in, or remove the row.");
        }
        var unit = vertical.Unit ?? length;
        var nodes = knots.Select(knot => new RadialNode(knot.Depth, vp[knot.Row], vs[knot.Row]));
        return new(DepthProfile.ToModel([.. nodes], isCrustal: unit == Unit.Kilometre), unit);
    }

    private double[] Tops(Column thickness)
    {
        double[] values = thickness.NumbersOrNaN(length, allowInfinity: true), tops = new double[values.Length];
        for (int row = 0; row + 1 < values.Length; row++)
        {
            tops[row + 1] = tops[row] + (values[row] >= 0 && double.IsFinite(values[row])
                ? values[row]
                : throw thickness.NotA("thickness", row, "Only the last row, the half-space, needs none."));
        }
        return tops;
    }

    private bool PointsDown(IEnumerable<double> z)
    {
        bool down = NodeGrid.RisesWith(z.Zip(vp.All(double.IsNaN) ? vs : vp));
        warn?.Invoke($"z was read as {(down ? "depth" : "elevation")}, so that velocity rises downward.");
        return down;
    }

    private StoredModel ReadNodes(PositionColumns columns)
    {
        var nodes = columns.Read(length);
        if (Array.FindIndex(nodes, node => double.IsNaN(node.Depth)) is >= 0 and var gap)
            throw columns.Vertical is null
                ? table.Missing("depth_m")
                : table.Error(gap, "This node has no depth.", "Fill it in.");
        if (columns.Unsigned is not null && !PointsDown(nodes.Select(node => node.Depth)))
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
        if (columns.Count != (long)x.Count * y.Count || 2 * columns.Values.Count(rows => rows.Length > 1) < columns.Count)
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
