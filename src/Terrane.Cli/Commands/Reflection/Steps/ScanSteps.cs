using Terrane.Earth;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Reflection;
using Terrane.Reports;
using Terrane.Waveforms;

namespace Terrane.Cli;

/// <summary>A step that tries many velocities on supergathers along a sorted line.</summary>
internal abstract class ScanningStep : IFlowStep
{
    protected static readonly Setting<Quantity> Window =
        Setting.Quantity("window", "The time over which semblance is summed; by default 0.6 of the dominant period.",
            Dimension.Time).Positive();

    private static readonly Setting<Quantity> Range =
        LineKeys.Speed("range", "The slowest and fastest velocity to try; by default from the spread.").List();
    private static readonly Setting<int> Count = Setting.Integer(
        "count", "How many to try, evenly spaced; by default they are 1.5% apart, or 16 for cvs.").Within(3, 2000);
    private static readonly Setting<int> Every =
        Setting.Integer("every", "Midpoints from one analysis to the next; by default some two dozen span the line.").Positive();
    private static readonly Setting<int> Width =
        Setting.Integer("supergather", "Midpoints analysed as one; by default enough for 48 traces.").Within(1, 10_001);

    /// <summary>Makes a step's output from the line.</summary>
    protected delegate IEnumerable<Trace> Analysis(ScanPlan plan, RunContext context);

    public abstract string Op { get; }

    public abstract string Description { get; }

    public virtual IEnumerable<Setting> Keys => [Range, Count, Every, Width, LineKeys.Stretch];

    /// <summary>Velocities to try unless the user says; null for steps of 1.5%.</summary>
    protected virtual int? UsualCount => null;

    protected virtual int LeastWidth => 1;

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        flow.RequireInterval();
        if (keys.AllSi(Range) is { Length: > 0 } range && (range.Length != 2 || range[0] >= range[1]))
            throw keys.Error(Range, "There must be two, the slower first.", "Write them as in [\"1400m/s\", \"5000m/s\"].");
        flow.Times.Find(keys, Window);
        var analyse = Prepare(keys, flow);
        return Stage.Stream((traces, context) => Scanned(traces, keys, flow, context, analyse));
    }

    /// <summary>Checks the step's own keys, before any trace is read.</summary>
    protected abstract Analysis Prepare(SettingValues keys, FlowContext flow);

    public static SemblanceScan ScanOf(ScanPlan plan, SettingValues keys) =>
        new(plan.Velocities,
            keys.Si(Window) ?? RoundNumber.Near(0.6 / Bandwidth.Of(plan.Traces)?.Dominant ?? 10 * plan.Traces[0].Interval))
        {
            Stretch = keys.Get(LineKeys.Stretch),
        };

    private IEnumerable<Trace> Scanned(
        IEnumerable<Trace> traces, SettingValues keys, FlowContext flow, RunContext context, Analysis analyse)
    {
        using var spool = flow.Spool(traces);
        if (spool.Count == 0)
            yield break;
        var plan = Plan(spool, keys);
        foreach (var trace in LineKeys.AtStep(keys, () => analyse(plan, context)))
            yield return trace;
    }

    /// <summary>Where to look along a sorted line, with any further midpoints that are wanted.</summary>
    public ScanPlan Plan(TraceSpool spool, SettingValues keys, IReadOnlySet<int>? wanted = null)
    {
        var line = new Supergathers();
        foreach (var header in spool.Headers())
            LineKeys.AtStep(keys, () => line.Note(header));
        if (line.GreatestOffset == line.LeastOffset)
            throw LineKeys.NoOffsets().In(keys.File!, keys.Line);

        int width = keys.Find(Width) ?? Math.Max(LeastWidth, line.NaturalWidth);
        var gathers = line.Choose(width, keys.Find(Every) ?? line.NaturalSpacing(width), fullOnly: !keys.Has(Every));
        if (wanted is not null)
            gathers = [.. line.Choose(width, 1, fullOnly: false).Where(one => wanted.Contains(one.Cdp) || gathers.Contains(one))];
        var (slowest, fastest) = keys.AllSi(Range) is [var low, var high] ? (low, high) : line.NaturalRange(spool[0].End);
        double[] velocities = SemblanceScan.Trials(slowest, fastest, keys.Find(Count) ?? UsualCount);
        return new(spool, gathers, velocities, line.Cdps);
    }
}

/// <summary>A sorted line, where along it to look, and which velocities to try.</summary>
internal sealed record ScanPlan(
    IReadOnlyList<Trace> Traces, IReadOnlyList<Supergather> Gathers, double[] Velocities, (int First, int Last) Cdps)
{
    public Trace[] Load(Supergather gather) => [.. Enumerable.Range(gather.First, gather.Count).Select(index => Traces[index])];
}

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
            if (Statistics.Median(field.Functions.Select(function => function.Picks[0].Velocity)) is > HardRock and var top)
                flow.Run.Warn(
                    $"Even the shallowest picks are as fast as {Numbers.Short(top)} m/s. Unless this is hard rock, the offsets "
                    + "are in feet: begin the flow with a scale step, with factor = 0.3048 and time_factor = 1.");
            if (!flow.IsTrial)
                Describe(flow.Run, plan, scan, field, keys.Has(Window));
            return plan.Traces;
        };
    }

    private static string TableName(Invocation run) => $"{Path.GetFileNameWithoutExtension(run.FinalPath)}-velocities.csv";

    private static void Describe(Invocation run, ScanPlan plan, SemblanceScan scan, VelocityField field, bool windowGiven)
    {
        string name = TableName(run);
        VelocityPickFile.ToTable(field).Write(run.Product(name));
        (run.Summary["velocity_analyses"], run.Summary["velocity_picks"]) = (plan.Gathers.Count, field.Picks.Count());
        run.Report.KeyFigure(
            "Velocity picks", Numbers.Count(field.Picks.Count()), $"at {field.Functions.Count} midpoints, in {name}");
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

internal sealed class SemblanceStep : ScanningStep
{
    public override string Op => "semblance";

    public override string Description =>
        "Replace the line by semblance panels: a trace for each velocity, which is stored as its offset.";

    public override IEnumerable<Setting> Keys => [.. base.Keys, Window];

    protected override Analysis Prepare(SettingValues keys, FlowContext flow) => (plan, context) =>
    {
        var scan = ScanOf(plan, keys);
        return plan.Gathers.Chunk(8 * context.Work.Workers)
            .SelectMany(some => context.Map(some.Length, k => scan.Scan(some[k].Cdp, plan.Load(some[k]))))
            .SelectMany(spectrum => spectrum.Semblance.Chunk(spectrum.Times.Length)
                .Select((row, v) => new Trace(row, spectrum.Times.Interval)
                {
                    Delay = spectrum.Times.Delay,
                    Cdp = spectrum.Cdp,
                    Record = spectrum.Cdp,
                    Channel = v + 1,
                    Offset = spectrum.Velocities[v],
                }));
    };
}

internal sealed class ConstantVelocityStackStep : ScanningStep
{
    public override string Op => "cvs";

    public override string Description =>
        "Replace the line by constant-velocity stacks of each supergather, with the velocity stored as the offset.";

    protected override int? UsualCount => 16;

    protected override int LeastWidth => 11;

    protected override Analysis Prepare(SettingValues keys, FlowContext flow) => (plan, context) =>
        plan.Gathers.SelectMany((gather, place) =>
        {
            var midpoints = Gather.Runs(plan.Load(gather), trace => trace.Cdp).ToList();
            var panels = context.Map(plan.Velocities.Length, v =>
            {
                var moveout = new NormalMoveout(
                    VelocityField.Constant(plan.Velocities[v]))
                { Stretch = keys.Get(LineKeys.Stretch) };
                return (Velocity: plan.Velocities[v],
                    Stack: midpoints.Select(traces => CmpStack.Of(moveout.Apply(traces))).ToArray());
            });
            if (place == plan.Gathers.Count / 2 && !flow.IsTrial)
            {
                flow.Run.Report.Section("Constant-velocity stacks").Figure(
                    "cvs", $"The midpoints about CDP {gather.Cdp}, stacked at each velocity.",
                    () => VelocityFigures.ConstantVelocityStacks(panels));
            }

            return panels.SelectMany((panel, v) => panel.Stack.Select((trace, k) =>
                trace with { Record = place * panels.Length + v + 1, Channel = k + 1, Offset = panel.Velocity }));
        });
}
