using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>
/// The columns of a table that place something: x and y or latitude and longitude, with a depth or an elevation.
/// </summary>
internal sealed class PositionColumns
{
    /// <summary>A vertical coordinate whose name does not say which way it points.</summary>
    public static readonly ColumnName Z = new("z", Dimension.Length);

    private readonly Table table;
    private readonly Column x;
    private readonly Column? y;

    private PositionColumns(Table table, Coordinates coordinates, Column x, Column? y, Func<ColumnName, ColumnName> named)
    {
        (this.table, this.x, this.y, Coordinates) = (table, x, y, coordinates);
        Depth = table.Find(named(ColumnName.Depth));
        Elevation = table.Find(named(ColumnName.Elevation));
        Unsigned = Depth is null && Elevation is null ? table.Find(named(Z)) : null;
    }

    public Coordinates Coordinates { get; }

    public Column? Depth { get; }

    public Column? Elevation { get; }

    /// <summary>A column named z, where there is neither depth nor elevation.</summary>
    public Column? Unsigned { get; }

    public Column? Vertical => Depth ?? Elevation ?? Unsigned;

    public bool HasY => y is not null;

    /// <summary>The first unit of length that the columns state.</summary>
    public Unit? LengthUnit => (Coordinates == Coordinates.Cartesian ? x.Unit ?? y?.Unit : null) ?? Vertical?.Unit;

    /// <summary>
    /// Finds the columns of the given owner ("source", "shot"), or plain ones without; null if the table has none.
    /// </summary>
    public static PositionColumns? Find(Table table, params string[] owners)
    {
        ColumnName Named(ColumnName name) => owners.Length == 0 ? name : name.Of(owners);
        if (table.Has(Named(ColumnName.Latitude)) || (table.Has(Named(ColumnName.Longitude)) && !table.Has(Named(ColumnName.X))))
        {
            var (longitude, latitude) = (table.Require(Named(ColumnName.Longitude)), table.Require(Named(ColumnName.Latitude)));
            return new(table, Coordinates.Geographic, longitude, latitude, Named);
        }
        return table.Find(Named(ColumnName.X)) is { } east
            ? new(table, Coordinates.Cartesian, east, table.Find(Named(ColumnName.Y)), Named)
            : null;
    }

    /// <summary>A place on the globe, checked. <paramref name="error"/> places a cause and a remedy in the file.</summary>
    public static Position Geographic(
        double latitude, double longitude, double depth, Func<string, string, InputException> error) =>
        Math.Abs(latitude) <= 90 && Math.Abs(longitude) <= 360 ? new(longitude, latitude, depth) : throw error(
            $"Latitude {NumberText.Format(latitude)} and longitude {NumberText.Format(longitude)} are no place on Earth.",
            "Give degrees, and check whether the two are swapped.");

    /// <summary>Refuses a z that could be a depth or an elevation, unless it is 0 throughout.</summary>
    public PositionColumns Signed() => Unsigned is { } z && z.NumbersOrNaN().Any(value => Math.Abs(value) > 0)
        ? throw new InputException(
            $"Column {NumberText.Quote(z.Header)} does not say whether it points up or down.",
            "Write depth or elevation in place of z in its name.",
            table.Path)
        : this;

    /// <summary>
    /// The position in each row. Depth is NaN where none is given, and a z is taken as it stands. Where both are given, the
    /// depth counts from the elevation, as in a shot hole.
    /// </summary>
    /// <param name="assumed">The unit of lengths where the table states none.</param>
    /// <param name="assumedVertical">The same for the vertical, if that differs.</param>
    public Position[] Read(Unit assumed, Unit? assumedVertical = null)
    {
        bool geographic = Coordinates == Coordinates.Geographic;
        var unit = geographic ? null : LengthUnit ?? assumed;
        double[] east = x.Numbers(unit), north = y?.Numbers(unit) ?? new double[east.Length];
        double[]? down = (Depth ?? Unsigned)?.NumbersOrNaN(assumedVertical ?? unit ?? assumed);
        double[]? up = Elevation?.NumbersOrNaN(assumedVertical ?? unit ?? assumed);

        var positions = new Position[east.Length];
        for (int row = 0; row < positions.Length; row++)
        {
            double depth = DepthOf(down?[row] ?? double.NaN, up?[row] ?? double.NaN);
            positions[row] = geographic ? Checked(row, depth) : new(east[row], north[row], depth);
        }
        return positions;

        Position Checked(int row, double depth) =>
            Geographic(north[row], east[row], depth, (cause, remedy) => table.Error(row, cause, remedy));
    }

    /// <summary>Adds the columns for a list of positions, named <c>{prefix}x_km</c> and so on.</summary>
    public static void Write(TableWriter writer, string prefix, IReadOnlyList<Position> positions, PositionStyle style)
    {
        if (style.Coordinates == Coordinates.Geographic)
        {
            writer.Add($"{prefix}lat", null, positions.Select(position => position.Y));
            writer.Add($"{prefix}lon", null, positions.Select(position => position.X));
        }
        else
        {
            writer.Add($"{prefix}x", style.Length, positions.Select(position => position.X));
            if (style.HasY)
                writer.Add($"{prefix}y", style.Length, positions.Select(position => position.Y));
        }
        string vertical = !style.IsSigned ? Z.Name : style.Elevation ? "elevation" : "depth";
        writer.Add(prefix + vertical, style.Length, positions.Select(at => style.Elevation ? -at.Depth : at.Depth));
    }

    private static double DepthOf(double depth, double elevation) =>
        double.IsNaN(elevation) ? depth : double.IsNaN(depth) || depth == -elevation ? 0 - elevation : depth - elevation;
}

/// <summary>How positions are written. A vertical whose sign is not known is named z.</summary>
internal sealed record PositionStyle(
    Coordinates Coordinates, Unit Length, bool HasY, bool Elevation = false, bool IsSigned = true);
