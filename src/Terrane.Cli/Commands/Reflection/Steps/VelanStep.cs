using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Reflection;
using Terrane.Reports;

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

    public override string Op => "velan";

    public override string Description =>
        "Pick stacking velocities on semblance, for the steps that follow, and write them to a table.";

    public override IEnumerable<Setting> Keys => [.. base.Keys, Window, Picks];

    protected override Analysis Prepare(SettingValues keys, FlowContext flow)
    {
        string? path = keys.Find(Picks) ?? (flow.IsTrial ? null : Edits.Replaced(flow.Run, TableName(flow.Run)));
        var earlier = path is not null && !EditableTable.IsEmptied(path) ? VelocityPickFile.Read(path, flow.Run.Warn) : [];
        VelocityField? field = null;
        if (!flow.IsTrial)
            flow.Shared<FlowVelocities>().Latest = () => field!;
        return (plan, context) =>
        {
            var scan = ScanOf(plan, keys);
            double work = plan.Gathers.Sum(gather => (double)gather.Count) * plan.Traces[0].Length * plan.Velocities.Length;
            var found = FlowContext.ForWork(context, work)
                .Share("velocities", "Analysing velocities", plan.Gathers.Count, VelocityPick.Packing.Many())
                .Map(k => [.. VelocityPicker.Pick(scan, plan.Gathers[k].Cdp, plan.Load(plan.Gathers[k]))]);
            field = VelocityPicker.Reconcile(found.SelectMany(picks => picks), earlier) is [_, ..] kept
                ? new(kept)
                : throw new InputException(
                "No reflection stands out in the semblance, so there are no velocities.",
                "Check the units of the offsets, widen the supergather or the range, or give nmo velocities of your own.");
            if (!flow.IsTrial && Doubt(plan, field) is { } doubt)
                flow.Run.Warn(doubt);
            if (!flow.IsTrial)
                Describe(flow.Run, plan, scan, field, keys.Has(Window));
            return plan.Traces;
        };
    }

    private static string? Doubt(ScanPlan plan, VelocityField field)
    {
        double top = Statistics.Median(field.Functions.Select(function => function.Picks[0].Velocity));
        return VelocityPicker.IsFlatAlready(plan.Load(plan.Gathers[plan.Gathers.Count / 2]), field)
            ? "The gathers stack better as they are than with the picks, as if their moveout had been removed already. "
                + "If so, leave out velan and nmo."
            : top > HardRock
            ? $"Even the shallowest picks are as fast as {Numbers.Short(top)} m/s. Unless this is hard rock, the offsets "
                + "are in feet: begin the flow with a scale step, with factor = 0.3048 and time_factor = 1."
            : null;
    }

    private static string TableName(Invocation run) => $"{Path.GetFileNameWithoutExtension(run.FinalPath)}-velocities.csv";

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
