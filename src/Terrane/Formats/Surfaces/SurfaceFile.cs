using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>Points on the ground, the seafloor or a reflector, in SI.</summary>
/// <param name="Points">In the file's order. Y is 0 on a profile.</param>
/// <param name="Coordinates">What their X and Y mean.</param>
/// <param name="SignIsStated">Whether the file says which way is up. If not, each Depth is the file's number.</param>
/// <param name="LengthUnit">The unit in which lengths were read.</param>
internal sealed record SurfacePoints(IReadOnlyList<Position> Points, Coordinates Coordinates, bool SignIsStated, Unit LengthUnit)
{
    /// <summary>Whether the file or its format gives the unit.</summary>
    public bool UnitIsStated { get; init; } = true;
}

/// <summary>Reads topography and reflectors: tables, NetCDF grids, tomo2d's reflector and rayinvr's f.in.</summary>
internal static class SurfaceFile
{
    private const int MaxGridNodes = 20_000_000;

    /// <summary>No surface that is imaged lies this many kilometres from the datum, so such numbers are metres.</summary>
    private const double BeyondKilometres = 800;

    private static readonly ColumnName Name = new("reflector", null, "horizon", "surface", "boundary");

    /// <summary>Each surface in the file; most hold one. Without a header the columns are x z, x y z, or lon lat z.</summary>
    /// <param name="path">The file.</param>
    /// <param name="assumed">The unit of lengths where the file states none: that of the survey.</param>
    /// <param name="expected">The survey's coordinates, which a file that does not name its own is taken to share.</param>
    /// <param name="warn">Told of any guess.</param>
    public static IReadOnlyList<SurfacePoints> Read(
        string path, Unit assumed, Coordinates expected = Coordinates.Cartesian, Action<string>? warn = null) =>
        InputFile.Within(path, () =>
            NetCdfFile.Recognises(path) ? [ReadGrid(NetCdfFile.Read(path), assumed, expected)]
            : RayinvrReflectors.Recognises(path) ? [.. RayinvrReflectors.Read(path).Select(Along)]
            : ReadTable(path, assumed, expected, warn));

    /// <summary>The name of the format that a file is in; null if it does not look like a surface.</summary>
    public static string? FormatOf(string path)
    {
        if (NetCdfFile.Recognises(path))
            return Attempt.To(() => NetCdfFile.Read(path)) is { } dataset && IsMap(dataset) ? "NetCDF grid" : null;
        if (RayinvrReflectors.Recognises(path))
            return "rayinvr reflectors";
        return Table.Glance(path) is { } table && (table.HasHeader
            ? Attempt.To(() => PositionColumns.Find(table)) is { Vertical: not null }
            : table.Headers.Count is 2 or 3 && Attempt.To(() => table[0].Numbers()) is not null) ? "table of points" : null;
    }

    /// <summary>Writes surfaces as a table, numbered if there are several, or one along a profile as tomo2d's .refl.</summary>
    public static void Write(string path, IReadOnlyList<SurfacePoints> surfaces)
    {
        if (surfaces.DistinctBy(surface => (surface.Coordinates, surface.SignIsStated)).Skip(1).Any())
            throw new InputException("The surfaces are not all in the same kind of coordinates.", "Convert one at a time.");
        if (InputFile.Extension(path) is ".csv" or ".tsv")
            ToTable(surfaces).Write(path);
        else if (InputFile.Extension(path) == ".refl" && surfaces is [var only] && only.Points.All(point => point.Y == 0))
            OutputFile.WriteText(path, writer => Tomo2dMesh.WriteReflector(writer, only.Points.OrderBy(point => point.X)));
        else
            throw new InputException(
                "That format cannot hold these surfaces.", "Use .csv or .tsv, or .refl for one along a profile.");
    }

    private static SurfacePoints Along(NodeList list) => new(
        [.. list.X.Nodes.Zip(list.Values, (x, depth) => new Position(x, 0, depth))], Coordinates.Cartesian, true, Unit.Kilometre);

    private static TableWriter ToTable(IReadOnlyList<SurfacePoints> surfaces)
    {
        var writer = new TableWriter();
        if (surfaces.Count > 1)
            writer.Add(Name.Name, surfaces.SelectMany((surface, index) => surface.Points.Select(_ => index + 1)));
        Position[] points = [.. surfaces.SelectMany(surface => surface.Points)];
        var style = new PositionStyle(surfaces[0].Coordinates, surfaces[0].LengthUnit, points.Any(point => point.Y != 0));
        PositionColumns.Write(writer, "", points, style with { IsSigned = surfaces[0].SignIsStated });
        return writer;
    }

    private static SurfacePoints[] ReadTable(string path, Unit assumed, Coordinates expected, Action<string>? warn)
    {
        var table = Table.Read(path, warn);
        bool isTomo2d = InputFile.Extension(path) == ".refl";
        ColumnName[] order = (table.Headers.Count, expected) switch
        {
            (2, _) => [ColumnName.X, isTomo2d ? ColumnName.Depth : PositionColumns.Z],
            (_, Coordinates.Geographic) => [ColumnName.Longitude, ColumnName.Latitude, PositionColumns.Z],
            _ => [ColumnName.X, ColumnName.Y, PositionColumns.Z],
        };
        table.OrInOrder(order);

        // With two columns, "x y" is a plot's axes: y is the vertical.
        if (table.Headers.Count == 2 && table.Has(ColumnName.Y) && table.Has(ColumnName.X))
            table.Rename(ColumnName.Y, PositionColumns.Z);
        var columns = PositionColumns.Find(table) ?? throw table.Missing("x_m, or lat and lon");
        var vertical = columns.Vertical ?? throw table.Missing("elevation_m or depth_m");
        var unit = columns.LengthUnit ?? (isTomo2d ? Unit.Kilometre : assumed);
        var verticalUnit = vertical.Unit ?? VerticalUnit(vertical.NumbersOrNaN(), unit);
        if (vertical.Unit is null && verticalUnit != unit)
            warn?.Invoke($"{path}: the heights are too large for kilometres, and were read as metres.");

        var points = columns.Read(unit, verticalUnit);
        string[]? names = table.Find(Name)?.Texts();
        SurfacePoints[] surfaces = [.. points.Index().Where(point => !double.IsNaN(point.Item.Depth))
            .GroupBy(point => names?[point.Index], point => point.Item)
            .Select(group => new SurfacePoints([.. group], columns.Coordinates, columns.Unsigned is null, unit)
            {
                UnitIsStated = columns.LengthUnit is not null || isTomo2d,
            })];
        return surfaces.Length > 0
            ? surfaces
            : throw new InputException("No point has a height or a depth.", "Fill in the column.");
    }

    private static Unit VerticalUnit(double[] values, Unit assumed) =>
        assumed == Unit.Kilometre && values.Any(value => Math.Abs(value) > BeyondKilometres) ? Unit.Metre : assumed;

    private static NetCdfVariable? GridOf(NetCdfDataset dataset) => dataset.Variables.Values
        .Where(variable => variable.IsNumeric && variable.Dimensions.Count(dimension => dataset.Dimensions[dimension] > 1) == 2)
        .OrderBy(variable => NetCdfAxis.RoleOf(variable) is not (AxisRole.Depth or AxisRole.Elevation or AxisRole.Z))
        .FirstOrDefault();

    private static bool IsMap(NetCdfDataset dataset) =>
        GridOf(dataset) is { } grid && NetCdfAxis.RoleOf(grid) is AxisRole.Depth or AxisRole.Elevation or AxisRole.Z;

    private static SurfacePoints ReadGrid(NetCdfDataset dataset, Unit assumed, Coordinates expected)
    {
        var grid = GridOf(dataset)
            ?? throw new InputException("The file holds no 2-D grid.", "Give a grid of elevation or depth.");
        var axes = NetCdfAxis.Of(dataset, grid);
        if (axes.Find(axis => axis.Role is AxisRole.X or AxisRole.Longitude) is not { } x || axes.Find(axis =>
            axis.Role is AxisRole.Y or AxisRole.Latitude) is not { } y)
            throw new InputException(
                $"{NumberText.Quote(grid.Name)} is not a map.", "Give a grid along x and y, or lon and lat.");
        if (grid.Data.Length > MaxGridNodes)
            throw new InputException("The grid has more than 20 million nodes.", "Cut out the survey's region, or resample it.");

        bool geographic = x.Role == AxisRole.Longitude || (expected == Coordinates.Geographic && x.Unit is null);
        double[] values = grid.Values(), east = geographic ? x.Values : x.InSi(assumed), north = geographic
            ? y.Values
            : y.InSi(assumed);
        var role = NetCdfAxis.RoleOf(grid);
        var unit = NetCdfAxis.UnitOf(grid, Dimension.Length) ?? VerticalUnit(values, x.Unit ?? assumed);
        double scale = role == AxisRole.Elevation ? -unit.ToSi : unit.ToSi;
        Position[] points = [.. east.Index()
            .SelectMany(column =>
                north.Select((at, iy) => new Position(column.Item, at, scale * values[column.Index * x.Stride + iy * y.Stride])))
            .Where(point => double.IsFinite(point.X + point.Y + point.Depth))];
        return points.Length > 0
            ? new(
                points,
                geographic ? Coordinates.Geographic : Coordinates.Cartesian,
                role is AxisRole.Depth or AxisRole.Elevation,
                x.Unit ?? unit)
            : throw new InputException("The grid has no values.", "Check that it is the file you meant.");
    }
}
