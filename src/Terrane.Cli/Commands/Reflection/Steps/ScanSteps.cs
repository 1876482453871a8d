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
            keys.Si(Window) ?? Nice.Digits(0.6 / Bandwidth.Of(plan.Traces)?.Dominant ?? 10 * plan.Traces[0].Interval))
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
