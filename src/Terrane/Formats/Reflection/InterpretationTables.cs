using Terrane.Earth;
using Terrane.Reflection;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>
/// The tables that an interpretation reads and writes. A place on the line is a <c>cdp</c> or a <c>distance_m</c>.
/// </summary>
internal static class InterpretationTables
{
    public static readonly ColumnName Horizon = new("horizon", null, "name", "reflector");
    public static readonly ColumnName Fault = new("fault", null, "name");
    public static readonly ColumnName Mark = new("mark", null, "name"), Kind = new("kind", null, "type");
    private static readonly ColumnName Well = new("well", null, "well_name", "borehole", "name");
    private static readonly ColumnName Top = new("top", null, "horizon", "formation", "marker");
    public static readonly ColumnName Distance = new("distance", Dimension.Length, "dist", "chainage", "x");
    private static readonly ColumnName East = new("x", Dimension.Length, "easting", "east");

    /// <summary><c>horizon, cdp, time_s, [by]</c>.</summary>
    public static List<SectionPoint> ReadSeeds(string path, Section section, Action<string>? warn = null)
    {
        if (Table.IsHeaderOnly(path))
            return [];
        var table = Table.Read(path, warn);
        var seeds = Points(table, Horizon, "H1", section);
        int outside = seeds.FindIndex(seed => section.IndexOfCdp(seed.Cdp) is var index && (index < -1 || index > section.Count)
            || seed.Time < section.Times.Delay || seed.Time > section.Times.End);
        return outside < 0 ? seeds : throw table.Error(
            outside,
            "The seed is not on the section.",
            FormattableString.Invariant(
                $"It has CDPs {section.Traces[0].Cdp} to {section.Traces[^1].Cdp}, and ends at {section.Times.End:G4} s."));
    }

    /// <summary><c>fault, cdp, time_s, [by]</c>. A fault whose rows are all automatic is left out, to be found again.</summary>
    public static List<SectionPoint> ReadFaults(string path, Section section, Action<string>? warn = null)
    {
        if (Table.IsHeaderOnly(path))
            return [];
        var table = Table.Read(path, warn);
        var points = Points(table, Fault, "F1", section);
        var faults = points.GroupBy(point => point.Name).Where(fault => fault.Any(point => !point.IsAutomatic)).ToList();
        if (faults.Find(fault => fault.All(point => point.Time > section.Times.End)) is { } deep)
            throw table.Error(points.IndexOf(deep.First()), "The fault lies below the section.", "Check the unit of time.");
        return faults.Find(fault => fault.Count() < 2) is { } lone
            ? throw table.Error(
                points.IndexOf(lone.First()), "The fault has only one point.", "Give at least its top and its bottom.")
            : [.. faults.SelectMany(fault => fault)];
    }

    /// <summary><c>well, top, depth_m</c>, with <c>x_m, y_m</c> on the map or a place on the line.</summary>
    public static List<WellTop> ReadWells(string path, Section section, Action<string>? warn = null)
    {
        var table = Table.Read(path, warn);
        string[] wells = Names(table, Well, "well"), tops = Names(table, Top, "top");
        double[] depths = table.Require(ColumnName.Depth).Numbers();
        if (depths.Length > 0 && depths.All(depth => depth < 0))
            throw table.Error(0, "Every depth is negative, as elevations would be.", "Give depths below the section's datum.");
        bool onMap = table.Has(ColumnName.Y) && (section.Points is not null || !table.Has(VelocityPickFile.Cdp));
        double[] x = onMap
            ? table.Require(East).Numbers()
            : [.. Cdps(table, section).Select(cdp => section.DistanceAt(section.IndexOfCdp(cdp)))];
        double[]? y = onMap ? table.Require(ColumnName.Y).Numbers() : null;
        return [.. Enumerable.Range(0, table.RowCount).Select(row => Math.Abs(depths[row]) < 1e5
            ? new WellTop(wells[row], tops[row], new(x[row], y?[row] ?? 0), onMap, depths[row])
            : throw table.Error(row, "No well is this deep.", "Check the column's unit."))];
    }

    /// <summary><c>mark, kind, cdp, time_s</c>, with each mark's points in the order drawn.</summary>
    public static List<SectionMark> ReadMarks(string path, Section section, Action<string>? warn = null)
    {
        if (Table.IsHeaderOnly(path))
            return [];
        var table = Table.Read(path, warn);
        var points = Points(table, Mark, "M1", section);
        MarkKind[] kinds = [.. Names(table, Kind, "zone").Select((text, row) =>
            char.IsLetter(text[0]) && Enum.TryParse(text, ignoreCase: true, out MarkKind kind) && Enum.IsDefined(kind)
                ? kind
                : throw table.Error(row, $"'{text}' is no kind of mark.", "Write zone, channel or slip."))];
        if (points.FindIndex(point => point.Time > 2 * section.Times.End) is >= 0 and var deep)
            throw table.Error(deep, "The point lies far below the section.", "Check the unit of time.");
        List<SectionMark> marks = [.. points.Zip(kinds).GroupBy(row => (row.First.Name, Kind: row.Second), row => row.First)
            .Select(mark => new SectionMark(mark.Key.Name, mark.Key.Kind, [.. mark]))];
        foreach (var mark in marks.Where(mark => !mark.IsWhole))
            warn?.Invoke($"The mark {mark.Name} has too few points to be drawn: an arrow needs two, and an outline three.");
        return marks;
    }

    public static TableWriter Marks(IReadOnlyList<SectionMark> marks) =>
        Points(Mark, [.. marks.SelectMany(mark => mark.Points)])
            .Add(Kind.Name, marks.SelectMany(mark => mark.Points.Select(_ => mark.Kind.ToString().ToLowerInvariant())));

    public static TableWriter Seeds(IReadOnlyList<SectionPoint> seeds) => Points(Horizon, seeds);

    public static TableWriter Faults(IReadOnlyList<SectionPoint> faults) => Points(Fault, faults);

    public static TableWriter Horizons(Interpretation result)
    {
        var rows = result.Horizons.SelectMany(horizon => horizon.Points.Select(point => (horizon.Name, Point: point))).ToList();
        var table = new TableWriter().Add(Horizon.Name, rows.Select(row => row.Name))
            .AddPlaces(result.Section, rows.Select(row => (double)row.Point.Index));
        if (result.Section.Points is { } points)
        {
            SurveyPoint[] places = [.. rows.Select(row => points[row.Point.Index])];
            table.Add("x", Unit.Metre, places.Select(place => place.X)).Add("y", Unit.Metre, places.Select(place => place.Y));
        }

        return table.Add("time", Unit.Second, rows.Select(row => row.Point.Time), digits: 6)
            .Add("depth", Unit.Metre, rows.Select(row => row.Point.Depth), digits: 6)
            .Add("depth_low", Unit.Metre, rows.Select(row => row.Point.Range.Low), digits: 5)
            .Add("depth_high", Unit.Metre, rows.Select(row => row.Point.Range.High), digits: 5)
            .Add("amplitude", null, rows.Select(row => row.Point.Amplitude), digits: 4)
            .Add("block", rows.Select(row => row.Point.Block));
    }

    public static TableWriter Throws(Interpretation result) => new TableWriter()
        .Add(Fault.Name, result.Throws.Select(one => one.Fault))
        .Add(Horizon.Name, result.Throws.Select(one => one.Horizon))
        .AddPlaces(result.Section, result.Throws.Select(one => one.Index))
        .Add("time", Unit.Second, result.Throws.Select(one => one.Time), digits: 5)
        .Add("step", Unit.Second, result.Throws.Select(one => one.Step), digits: 4)
        .Add("throw", Unit.Metre, result.Throws.Select(one => Math.Abs(one.Throw)), digits: 4)
        .Add("error", Unit.Metre, result.Throws.Select(one => one.Error), digits: 2)
        .Add("width", Unit.Metre, result.Throws.Select(one => one.Width), digits: 4)
        .Add("downthrown", result.Throws.Select(one => one.Throw > 0 ? "right" : "left"))
        .Add("matched_by", result.Throws.Select(one => one.IsSeeded ? "seeds" : "correlation"));

    public static TableWriter Ties(Interpretation result) => new TableWriter()
        .Add(Well.Name, result.Wells.Select(tie => tie.Top.Well))
        .Add(Top.Name, result.Wells.Select(tie => tie.Top.Top))
        .AddPlaces(result.Section, result.Wells.Select(tie => tie.Index))
        .Add("off_line", Unit.Metre, result.Wells.Select(tie => tie.Away), digits: 5)
        .Add("depth", Unit.Metre, result.Wells.Select(tie => tie.Top.Depth))
        .Add("time", Unit.Second, result.Wells.Select(tie => tie.Time), digits: 5)
        .Add("mistie", Unit.Metre, result.Wells.Select(tie => tie.Mistie), digits: 4);

    private static TableWriter AddPlaces(this TableWriter table, Section section, IEnumerable<double> indices) =>
        table.Add("cdp", null, indices.Select(section.CdpAt))
            .Add(Distance.Name, Unit.Metre, indices.Select(section.DistanceAt), digits: 8);

    private static TableWriter Points(ColumnName name, IReadOnlyList<SectionPoint> points) => new TableWriter()
        .Add(name.Name, points.Select(point => point.Name))
        .Add("cdp", null, points.Select(point => point.Cdp))
        .Add("time", Unit.Second, points.Select(point => point.Time))
        .AddAuthors(points.Select(point => point.IsAutomatic));

    private static List<SectionPoint> Points(Table table, ColumnName name, string unnamed, Section section)
    {
        var (names, cdps, times, automatic) =
            (Names(table, name, unnamed), Cdps(table, section), VelocityPickFile.Times(table), Authorship.Read(table));
        return [.. Enumerable.Range(0, table.RowCount)
            .Select(row => new SectionPoint(names[row], cdps[row], times[row], automatic[row]))];
    }

    private static string[] Names(Table table, ColumnName name, string unnamed) =>
        [.. (table.Find(name)?.Texts() ?? new string[table.RowCount])
            .Select(text => string.IsNullOrWhiteSpace(text) ? unnamed : text)];

    private static double[] Cdps(Table table, Section section) =>
        table.Find(VelocityPickFile.Cdp)?.Numbers()
        ?? table.Find(Distance)?.Numbers().Select(distance => section.CdpAt(section.IndexOfDistance(distance))).ToArray()
        ?? throw table.Missing("cdp or distance_m");
}
