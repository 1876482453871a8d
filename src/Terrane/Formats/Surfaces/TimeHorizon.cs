using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>A horizon picked on a reflection section: <c>x_m, [y_m], twt_s</c>, or those in order without a header.</summary>
/// <param name="Points">Where it was picked. Their depths are NaN.</param>
/// <param name="TwoWayTimes">In seconds, one for each point.</param>
/// <param name="Coordinates">What the points' X and Y mean.</param>
internal sealed record TimeHorizon(IReadOnlyList<Position> Points, IReadOnlyList<double> TwoWayTimes, Coordinates Coordinates)
{
    /// <summary>No record of reflections lasts this many seconds, so such numbers are milliseconds.</summary>
    private const double BeyondSeconds = 60;

    private static readonly ColumnName Time = new("twt", Dimension.Time, "two_way_time", "twtt", "time", "t");

    /// <summary>Whether a file's header names a two-way time and no depth.</summary>
    public static bool Recognises(string path) =>
        Table.Glance(path) is { } table && table.Has(Time) && !table.Has(ColumnName.Depth) && !table.Has(ColumnName.Elevation);

    /// <summary>
    /// Reads the rows that have a time. <paramref name="assumed"/> is the unit of lengths where none is stated.
    /// </summary>
    public static TimeHorizon Read(string path, Unit assumed, Action<string>? warn = null)
    {
        var table = Table.Read(path, warn);
        table.OrInOrder(table.Headers.Count == 2 ? [ColumnName.X, Time] : [ColumnName.X, ColumnName.Y, Time]);
        var columns = PositionColumns.Find(table) ?? PositionColumns.Find(table, "cdp", "cmp")
            ?? throw table.Missing("x_m, or lat and lon");
        var column = table.Require(Time);
        bool milliseconds = column.Unit is null && column.NumbersOrNaN().Any(time => time > BeyondSeconds);
        if (milliseconds)
            warn?.Invoke($"{path}: the times have no unit, and were read as ms.");

        double[] times = column.NumbersOrNaN(milliseconds ? Unit.Millisecond : Unit.Second);
        if (Array.FindIndex(times, time => time < 0) is >= 0 and var row)
            throw column.NotA("two-way time", row, "Give times as positive numbers.");
        if (times.All(double.IsNaN))
            throw table.Error(0, "No row has a time.", "Fill in the column.");
        var points = columns.Read(assumed).Where((_, index) => !double.IsNaN(times[index]))
            .Select(point => point with { Depth = double.NaN });
        return new([.. points], [.. times.Where(time => !double.IsNaN(time))], columns.Coordinates);
    }
}
