using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Reflection;
using Terrane.Reports;
using Terrane.Waveforms;

namespace Terrane.Cli;

internal sealed class VelanStep : ScanningStep
{
    /// <summary>Analyses that the report shows.</summary>
    private const int Shown = 3;

    /// <summary>In m/s. Water, at 4,900 ft/s, is above it.</summary>
    private const double HardRock = 4500;

    private static readonly Setting<string> Picks =
        Setting.File("picks",
            "Earlier picks. A midpoint with a row that is not marked auto keeps its picks, and the rest are made again.");

    private static readonly Setting<bool> Migrated = Setting.Flag(
        "migrated", "Pick on image gathers that are migrated with the latest velocities, so that dip does not raise the picks.");

    public override string Op => "velan";

    public override string Description =>
        "Pick stacking velocities on semblance, for the steps that follow, and write them to a table.";

    public override IEnumerable<Setting> Keys => [.. base.Keys, Window, Picks, Migrated];

    protected override Analysis Prepare(SettingValues keys, FlowContext flow)
    {
        var shared = flow.Shared<FlowVelocities>();
        var before = !keys.Get(Migrated) ? null : shared.Latest
            ?? throw keys.Error(Migrated, "There are no velocities to migrate with.", "Put a plain velan step before this one.");
        var earlier = Earlier(keys, flow, shared);
        VelocityField? field = null;
        if (!flow.IsTrial)
            (shared.Latest, shared.LastAnalysis) = (() => field!, keys);
        return (line, context) =>
        {
            var (scan, plan) = (ScanOf(line, keys), before is null ? line : Imaged(line, before(), keys, context.Local));
            scan = before is null ? scan : scan with { Silence = 0.05f };
            double work = plan.Gathers.Sum(gather => (double)gather.Count) * plan.Traces[0].Length * plan.Velocities.Length;
            var found = FlowContext.ForWork(context, work)
                .Share("velocities", "Analysing velocities", plan.Gathers.Count, VelocityPick.Packing.Many())
                .Map(k => [.. VelocityPicker.Pick(scan, plan.Gathers[k].Cdp, plan.Load(plan.Gathers[k]))]);

            // A sea floor runs all along a line. One that few analyses show is chance, and one that many show is lent to the
            // rest.
            var floors = (before?.Invoke().Picks ?? found.SelectMany(picks => picks)).Where(pick => pick.IsSeaFloor).ToList();
            bool atSea = floors.Count > 0 && 3 * floors.Count >= found.Length;
            found = context.Map(found.Length, k => plan.Gathers[k] is var gather && atSea
                && !found[k].Any(pick => pick.IsSeaFloor)
                ? [.. VelocityPicker.Pick(scan, gather.Cdp, plan.Load(gather),
                    floors.MinBy(floor => Math.Abs(floor.Cdp - gather.Cdp)))]
                : found[k].Select(pick => pick with { IsSeaFloor = atSea && pick.IsSeaFloor }).ToArray());
            field = VelocityPicker.Reconcile(found.SelectMany(picks => picks), earlier) is [_, ..] kept
                ? new(kept)
                : before?.Invoke() ?? throw new InputException(
                "No reflection stands out in the semblance, so there are no velocities.",
                "Check the units of the offsets, widen the supergather or the range, or give nmo velocities of your own.");
            if (shared.LastAnalysis != keys)
                return line.Traces;
            flow.Run.Warn(new[] { Doubt(line, field), field.Impossibility() }.OfType<string>());
            Describe(flow.Run, plan, scan, field, keys.Has(Window));
            return line.Traces;
        };
    }

    /// <summary>
    /// The picks of the table that is being replaced, if the user has marked any, and of those that this step or an earlier one
    /// names. At a midpoint that is in several, the table that was saved last stands.
    /// </summary>
    private static List<VelocityPick> Earlier(SettingValues keys, FlowContext flow, FlowVelocities shared)
    {
        if (shared.LastAnalysis is null && !flow.IsTrial && Edits.Replaced(flow.Run, TableName(flow.Run)) is { } own)
            shared.Tables.Add(own);
        if (keys.Find(Picks) is { } named)
            shared.Tables.Add(named);
        return
        [
            .. shared.Tables.Distinct().Where(path => !EditableTable.IsEmptied(path)).OrderByDescending(File.GetLastWriteTimeUtc)
                .SelectMany(path => VelocityPickFile.Read(path, flow.Run.Warn).GroupBy(pick => pick.Cdp))
                .Where(picks => picks.Any(pick => !pick.IsAutomatic)).DistinctBy(picks => picks.Key).SelectMany(picks => picks),
        ];
    }

    /// <summary>The plan with image gathers in place of its supergathers.</summary>
    private static ScanPlan Imaged(ScanPlan plan, VelocityField velocities, SettingValues keys, RunContext context)
    {
        var stations = StationIndex.Of(plan.Traces);
        int[][] cdps = [.. plan.Gathers.Select(gather =>
            stations.Traces.GetRange(gather.First, gather.Count).Select(trace => trace.Cdp).Distinct().ToArray())];
        var planes = new OffsetPlanes(plan.Traces, stations);
        var migration = PrestackMigration.Smoothed(new(velocities) { Angle = 45 }, planes);
        var images = (migration with { Stretch = keys.Get(LineKeys.Stretch), Ramp = 0 })
            .Unflattened(planes, cdps.SelectMany(some => some).ToHashSet(), context);
        List<Trace> traces = [];
        List<Supergather> gathers = [];
        foreach (var (gather, some) in plan.Gathers.Zip(cdps))
        {
            int first = traces.Count;
            traces.AddRange(some.SelectMany(cdp => images[cdp]));
            if (traces.Count > first)
                gathers.Add(new(gather.Cdp, first, traces.Count - first));
        }

        return gathers.Count > 0 ? plan with { Traces = traces, Gathers = gathers } : plan;
    }

    private static string? Doubt(ScanPlan plan, VelocityField field)
    {
        double top = Statistics.Median(field.Functions.Select(function => function.Picks[0].Velocity));
        return VelocityPicker.IsFlatAlready(plan.Load(plan.Gathers[plan.Gathers.Count / 2]), field)
            ? "The gathers stack better as they are than with the picks, as if their moveout had been removed already. "
                + "If so, leave out velan and nmo."
            : top > HardRock
            ? $"Even the shallowest picks are as fast as {Numbers.Short(top)} m/s. Unless this is hard rock, the offsets "
                + "are in feet: give --length-unit ft for SEG-Y, or begin the flow with a scale step, with factor = 0.3048 and "
                    + "time_factor = 1."
            : null;
    }

    public static string TableName(Invocation run) => $"{Path.GetFileNameWithoutExtension(run.FinalPath)}-velocities.csv";

    private static void Describe(Invocation run, ScanPlan plan, SemblanceScan scan, VelocityField field, bool windowGiven)
    {
        string name = TableName(run);
        VelocityPickFile.ToTable(field).Write(run.Product(name));
        (run.Summary["velocity_analyses"], run.Summary["velocity_picks"]) = (plan.Gathers.Count, field.Picks.Count());
        string places = field.Functions.Count == 1 ? "one midpoint" : $"{field.Functions.Count} midpoints";
        run.Report.KeyFigure("Velocity picks", Numbers.Count(field.Picks.Count()), $"at {places}, in {name}");
        run.Report.Chose("Semblance window", Numbers.Time(scan.Window), windowGiven ? "given" : "0.6 of the dominant period");
        if (!run.WantsReport)
            return;

        var section = run.Report.Section("Velocity analysis");
        foreach (var gather in Enumerable.Range(0, Shown)
            .Select(k => plan.Gathers[(2 * k + 1) * plan.Gathers.Count / (2 * Shown)]).Distinct())
        {
            var traces = plan.Load(gather);
            section.Figure(
                $"semblance-{gather.Cdp}",
                $"The supergather at CDP {gather.Cdp}, its semblance with the picks, and the gather after moveout. "
                    + "Reflections should be level.",
                () => VelocityFigures.Analysis(scan.Scan(gather.Cdp, traces), traces, field, scan.Stretch));
        }

        var times = Sampling.Of(plan.Traces[0]);
        if (field.Functions.Count > 1)
            section.Figure("velocities", "Velocities along the line, with the picks.",
                () => VelocityFigures.Field(field, plan.Cdps.First, plan.Cdps.Last, times));
    }
}
