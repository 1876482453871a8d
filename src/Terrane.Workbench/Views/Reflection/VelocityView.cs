using Terrane.Earth;
using Terrane.Formats;
using Terrane.Reflection;
using Terrane.Reports;
using Terrane.Waveforms;

namespace Terrane.Workbench;

/// <summary>A line as it reaches the velocity analysis.</summary>
/// <param name="Traces">In order of midpoint.</param>
/// <param name="Gathers">Where along it to look.</param>
/// <param name="Scan">The semblance, at even steps of velocity.</param>
internal sealed record VelocityLine(TraceSpool Traces, IReadOnlyList<Supergather> Gathers, SemblanceScan Scan);

/// <summary>Stacking velocities on semblance, beside the gather that they flatten.</summary>
/// <param name="read">Puts the line through the steps before the analysis.</param>
/// <param name="table">The picks that the flow reads.</param>
/// <param name="product">The picks that it wrote, which may be the same table.</param>
/// <param name="mutes">The table of the mute that is drawn on the gathers.</param>
internal sealed class VelocityView(Func<VelocityLine> read, string table, string product, string mutes)
    : View("velocities", "Velocities")
{
    /// <summary>Midpoints on each side that the small stack shows.</summary>
    private const int Beside = 12;

    private static readonly TableField
        Cdp = new(VelocityPickFile.Cdp), Time = new(VelocityPickFile.Time, Unit.Second),
        Velocity = new(VelocityPickFile.Velocity, Unit.MetrePerSecond), Offset = new(MuteFile.Offset, Unit.Metre);

    private readonly Lazy<VelocityLine> line = new(read);
    private readonly Latest<Trace[]> gather = new();
    private readonly Latest<Raster> semblance = new();

    public override IReadOnlyList<string> Items => [.. line.Value.Gathers.Select(one => $"CDP {one.Cdp}")];

    public override IReadOnlyList<string> Tables => File.Exists(mutes) ? [table, mutes] : [table];

    public override string TableFor(Ask ask) => ask.Flag("isMute") ? mutes : table;

    public override object Show(int item, Ask ask)
    {
        var (image, field) = (semblance.For(item, () => SemblanceOf(item)), Field());
        int cdp = line.Value.Gathers[item].Cdp;
        List<MutePick> muted = EditableTable.HasRows(mutes) ? MuteFile.Read(mutes) : [];
        var mute = muted.Count > 0 ? new MuteField(muted) : null;
        bool isShared = new EditableTable(table) is { Rows.Count: > 0 } rows && !rows.Has(Cdp);
        return new
        {
            Traces(item, ask).Layout,
            image,
            colours = Raster.Colours(ColourMap.Heat),
            isShared,
            picks = (field?.Picks ?? []).Where(pick => isShared || pick.Cdp == cdp)
                .Select(pick => new { pick.Time, pick.Velocity, isUsers = !pick.IsAutomatic }),
            guide = Axis.Even(image.First, image.Last, 100).Nodes.Where(_ => field is not null)
                .Select(time => new[] { field!.RmsAt(cdp, time), time }),
            neighbours = new[] { field?.Functions.LastOrDefault(one => one.Picks[0].Cdp < cdp),
                field?.Functions.FirstOrDefault(one => one.Picks[0].Cdp > cdp) }
                .OfType<VelocityFunction>().Where(_ => !isShared)
                    .Select(one => one.Picks.Select(pick => new[] { pick.Velocity, pick.Time })),
            mute = muted.Where(pick => pick.Cdp == cdp).Select(pick => new { pick.Offset, pick.Time }),
            muteGuide = Gather(item).Where(_ => mute is not null).Select(trace => Math.Abs(trace.Offset ?? 0)).Distinct()
                .Select(offset => new { offset, time = mute!.TimeAt(cdp, offset) }),
            stack = StackAbout(item, field, mute),
            greys = Raster.Colours(ColourMap.Grey),
        };
    }

    /// <summary>Corrected with the picks that the page sends as they are dragged, or else with the line's.</summary>
    public override TracePanel Traces(int item, Ask ask)
    {
        var traces = Gather(item);
        var field = ask.Flag("isRaw") ? null : PicksOf(ask) is [_, ..] picks ? new(picks) : Field();
        int cdp = line.Value.Gathers[item].Cdp;
        if (field is not null)
        {
            traces = new NormalMoveout(field) { Stretch = line.Value.Scan.Stretch, Ramp = 8 }
                .Apply(traces.Select(trace => trace with { Cdp = cdp }));
        }

        // The two sides of a spread, and the midpoints of a supergather, repeat their offsets. Such traces are drawn as one.
        double near = Math.Max(Math.Abs(traces[^1].Offset ?? 0) / 400, 1e-9);
        var alike = traces.GroupBy(trace => Math.Round(Math.Abs(trace.Offset ?? 0) / near)).ToList();
        double[] offsets = [.. alike.Select(group => group.Average(trace => Math.Abs(trace.Offset ?? 0)))];
        return new(alike.ConvertAll(group => CmpStack.Of([.. group])), offsets, offsets);
    }

    /// <summary>The page sends all of a midpoint's picks. With none, the next run picks it afresh.</summary>
    public override void Edit(int item, Ask ask)
    {
        if (ask.Flag("isMute"))
        {
            EditMute(line.Value.Gathers[item].Cdp, ask);
            return;
        }

        var (sheet, cdp, picks) = (new EditableTable(table), line.Value.Gathers[item].Cdp, PicksOf(ask));
        bool isShared = sheet.Rows.Count > 0 && !sheet.Has(Cdp);
        sheet.Claim();
        sheet.Rows.RemoveAll(row => isShared || row.Number(Cdp) == cdp);
        foreach (var pick in picks)
        {
            (isShared ? sheet.Add() : sheet.Add().Set(Cdp, cdp)).Set(Time, pick.Time).Set(Velocity, pick.Velocity)
                .Set(EditableTable.Author, ask.Flag("release") ? EditableTable.ByProgram : EditableTable.ByUser);
        }

        sheet.Save();
    }

    public override void Dispose()
    {
        if (line.IsValueCreated)
            line.Value.Traces.Dispose();
        base.Dispose();
    }

    private static List<VelocityPick> PicksOf(Ask ask) =>
    [
        .. ask.List("picks").Select(pick => new VelocityPick(
                0, Math.Round(Math.Max(0, pick.Number("time")), 5),
                Math.Round(Math.Clamp(pick.Number("velocity"), VelocityPickFile.Slowest, VelocityPickFile.Fastest), 1)))
            .DistinctBy(pick => pick.Time).OrderBy(pick => pick.Time),
    ];

    private static List<VelocityPick> Read(string path) => EditableTable.HasRows(path) ? VelocityPickFile.Read(path) : [];

    /// <summary>The table's picks, with the last run's automatic ones at the other midpoints.</summary>
    private VelocityField? Field()
    {
        var picks = Read(table);
        var own = picks.Select(pick => pick.Cdp).ToHashSet();
        picks.AddRange(Read(product).Where(pick => pick.IsAutomatic && !own.Contains(pick.Cdp)));
        return picks.Count > 0 ? new(picks) : null;
    }

    private void EditMute(int cdp, Ask ask)
    {
        var sheet = new EditableTable(mutes);
        sheet.Rows.RemoveAll(row => row.Number(Cdp) == cdp);
        sheet.Rows.ForEach(row => row.Set(Cdp, double.IsNaN(row.Number(Cdp)) ? 0 : row.Number(Cdp)));
        foreach (var point in ask.List("mute")
            .Select(point => (Offset: Math.Round(Math.Abs(point.Number("offset")), 2), Time: point.Number("time")))
            .DistinctBy(point => point.Offset).OrderBy(point => point.Offset))
            sheet.Add().Set(Cdp, cdp).Set(Offset, point.Offset).Set(Time, Math.Round(Math.Max(0, point.Time), 5));
        sheet.Save();
    }

    /// <summary>The midpoints about an analysis, stacked with the picks and the mute as they stand, from −1 to 1.</summary>
    private Raster? StackAbout(int item, VelocityField? field, MuteField? mute)
    {
        var (all, middle) = (line.Value.Traces, line.Value.Gathers[item]);
        int first = middle.First, end = first + middle.Count;
        while (first > 0 && middle.Cdp - all[first - 1].Cdp <= Beside)
            first--;
        while (end < all.Count && all[end].Cdp - middle.Cdp <= Beside)
            end++;
        if (field is null)
            return null;
        var moveout = new NormalMoveout(field) { Stretch = line.Value.Scan.Stretch, Ramp = 8 };
        var stack = Sampling.Shared(
            [.. Waveforms.Gather.Runs(Enumerable.Range(first, end - first).Select(k => all[k]), trace => trace.Cdp)
            .Select(traces => CmpStack.Of(moveout.Apply(traces.Select(trace =>
                mute is null ? trace : trace.MuteTop(mute.TimeAt(trace.Cdp, trace.Offset ?? 0))))))]);
        double loud = Math.Max(1e-30, Numerics.Statistics.Quantile(stack.SelectMany(trace => trace.Samples)
            .Select(value => (double)Math.Abs(value)), 0.99));
        return new Raster(Math.Max(stack.Count, 2), stack[0].Length, stack[0].Cdp, Math.Max(stack[^1].Cdp, stack[0].Cdp + 1),
            stack[0].Delay, stack[0].End)
            .With("value", (column, row) => stack[Math.Min(column, stack.Count - 1)].Samples[row] / loud);
    }

    private Trace[] Gather(int item) => gather.For(item, () =>
    [
        .. Enumerable.Range(line.Value.Gathers[item].First, line.Value.Gathers[item].Count)
            .Select(index => line.Value.Traces[index]).OrderBy(trace => Math.Abs(trace.Offset ?? 0)),
    ]);

    private Raster SemblanceOf(int item)
    {
        var found = line.Value.Scan.Scan(line.Value.Gathers[item].Cdp, Gather(item));
        var (speeds, times) = (found.Velocities, found.Times);

        // A few traces are always alike by chance, by 1 / fold, which would light up the muted corner.
        double AboveChance(int velocity, int time) => found.Fold[velocity * times.Length + time] is > 3 and var fold
            ? Math.Max(0, (fold * found[velocity, time] - 1) / (fold - 1))
            : 0;
        return new Raster(speeds.Length, times.Length, speeds[0], speeds[^1], times.Delay, times.End).With("value", AboveChance);
    }
}
