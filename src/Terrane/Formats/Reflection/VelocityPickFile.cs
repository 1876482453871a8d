using Terrane.Earth;
using Terrane.Reflection;

namespace Terrane.Formats;

/// <summary>Stacking velocities as a table: <c>[cdp], time_s, velocity_m_s, [semblance], [by]</c>.</summary>
internal static class VelocityPickFile
{
    /// <summary>Outside these, in m/s, a number is in some other unit.</summary>
    public const double Slowest = 20, Fastest = 30_000;

    public static readonly ColumnName Cdp = new("cdp", null, "cmp", "cdp_number", "bin");
    public static readonly ColumnName Time = new("time", Dimension.Time, "twt", "t0", "t", "two_way_time");

    public static readonly ColumnName Velocity =
        new("velocity", Dimension.Velocity, "vrms", "v_rms", "vnmo", "vstack", "rms_velocity", "vel", "v");
    private static readonly ColumnName Semblance = new("semblance", null);

    /// <summary>With no unit in the header, times over 100 are taken as milliseconds and velocities under 20 as km/s.</summary>
    public static List<VelocityPick> Read(string path, Action<string>? warn = null)
    {
        var table = Table.Read(path, warn);
        double[] times = Times(table), speeds = table.Require(Velocity).Numbers();
        if (table.Require(Velocity).Unit is null && speeds.All(speed => speed < Slowest))
            speeds = table.Require(Velocity).Numbers(Unit.KilometrePerSecond);
        int[] cdps = table.Find(Cdp)?.Integers() ?? new int[table.RowCount];
        double[]? semblances = table.Find(Semblance)?.NumbersOrNaN();
        bool[] automatic = Authorship.Read(table);

        HashSet<(int, double)> seen = [];
        return [.. Enumerable.Range(0, table.RowCount).Select(row =>
            times[row] < 0 ? throw table.Error(row, "The time is negative.", "Give two-way times from the datum.")
            : speeds[row] is < Slowest or > Fastest
                ? throw table.Error(row, "No rock has this velocity.", "Check it and the column's unit.")
            : !seen.Add((cdps[row], times[row]))
                ? throw table.Error(row, "This CDP already has a velocity at this time.", "Remove one of the two.")
            : new VelocityPick(cdps[row], times[row], speeds[row], semblances?[row] ?? double.NaN, automatic[row]))];
    }

    /// <exception cref="InputException">The table has no rows.</exception>
    public static VelocityField ReadField(string path, Action<string>? warn = null) => Read(path, warn) is [_, ..] picks
        ? new(picks)
        : throw new InputException("The table has no velocities.", "Add a row of cdp, time_s and velocity_m_s.", path);

    /// <summary>
    /// The picks, with the interval velocity above each and its depth, and their ranges. Those are not read back, and are empty
    /// for a pick that is impossible.
    /// </summary>
    public static TableWriter ToTable(VelocityField picked)
    {
        var field = picked.WithErrors();
        var impossible = field.Functions.SelectMany(function => function.Impossible).ToHashSet();
        IEnumerable<double> Each(Func<double, double, double> value) =>
            field.Picks.Select(pick => impossible.Contains(pick) ? double.NaN : value(pick.Cdp, pick.Time));
        return new TableWriter()
            .Add(Cdp.Name, field.Picks.Select(pick => pick.Cdp))
            .Add(Time.Name, Unit.Second, field.Picks.Select(pick => pick.Time))
            .Add(Velocity.Name, Unit.MetrePerSecond, field.Picks.Select(pick => pick.Velocity))
            .Add(Semblance.Name, null, field.Picks.Select(pick => pick.Semblance), digits: 3)
            .AddAuthors(field.Picks.Select(pick => pick.IsAutomatic))
            .Add("dix_interval", Unit.MetrePerSecond, Each(field.IntervalAt), digits: 5)
            .Add("depth", Unit.Metre, Each(field.DepthAt), digits: 5)
            .Add("dix_interval_low", Unit.MetrePerSecond, Each((cdp, time) => field.IntervalRange(cdp, time).Low), digits: 4)
            .Add("dix_interval_high", Unit.MetrePerSecond, Each((cdp, time) => field.IntervalRange(cdp, time).High), digits: 4)
            .Add("depth_low", Unit.Metre, Each((cdp, time) => field.DepthRange(cdp, time).Low), digits: 4)
            .Add("depth_high", Unit.Metre, Each((cdp, time) => field.DepthRange(cdp, time).High), digits: 4);
    }

    /// <summary>The table's two-way times in seconds.</summary>
    public static double[] Times(Table table)
    {
        const double LongestRecord = 100;
        var column = table.Require(Time);
        return column.Numbers(
            column.Unit is null && column.Numbers().Any(time => time > LongestRecord) ? Unit.Millisecond : Unit.Second);
    }
}
