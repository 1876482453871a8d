using System.Globalization;
using System.IO.Enumeration;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.Waveforms;

namespace Terrane.Cli;

/// <summary>A step that acts on the traces which meet all of its conditions.</summary>
internal abstract class SelectingStep : IFlowStep
{
    private static readonly Setting<Range> Records = Numbers("records", "Shot records, such as 3 or \"10-20\".");
    private static readonly Setting<Range> Channels = Numbers("channels", "Channels.");
    private static readonly Setting<Range> Cdps = Numbers("cdps", "Midpoint bins.");

    private static readonly Setting<Quantity> Offsets =
        Setting.Quantity("offsets", "The least and the greatest; if neither is negative, on both sides.", Dimension.Length)
            .List();

    private static readonly Setting<string> Codes = Setting.Text("codes", "Patterns of SEED codes, such as \"IU.*.BH?\".").List();

    public abstract string Op { get; }

    public abstract string Description { get; }

    public IEnumerable<Setting> Keys => [Records, Channels, Cdps, Offsets, Codes];

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        if (!Keys.Any(keys.Has) && Op != "reverse")
            throw new InputException("The step names no traces.", "Give records, channels, cdps, offsets or codes.");
        double[] offsets = LineKeys.Offsets(keys, Offsets, flow);
        if (offsets.Length > 0 && (offsets.Length != 2 || offsets[0] > offsets[1]))
            throw keys.Error(Offsets, "There must be two, the lesser first.", "Write them as in [\"10m\", \"200m\"].");

        var (records, channels, cdps, codes) = (keys.All(Records), keys.All(Channels), keys.All(Cdps), keys.All(Codes));
        return Stage.EachTrace(trace => Apply(
            trace,
            Holds(records, trace.Record) && Holds(channels, trace.Channel) && Holds(cdps, trace.Cdp)
                && IsWithin(trace.Distance() ?? 0)
            && (codes.Count == 0 || codes.Any(pattern =>
                FileSystemName.MatchesSimpleExpression(pattern, trace.Id?.ToString())))));

        bool IsWithin(double offset) => offsets is not [var least, var most]
            || ((least < 0 ? offset : Math.Abs(offset)) is var along && along >= least && along <= most);
    }

    /// <summary>What becomes of a trace; null to drop it.</summary>
    protected abstract Trace? Apply(Trace trace, bool selected);

    private static bool Holds(IReadOnlyList<Range> ranges, int number) =>
        ranges.Count == 0 || ranges.Any(range => number >= range.First && number <= range.Last);

    private static Setting<Range> Numbers(string name, string description) =>
        Setting.Custom(name, description, "RANGE", Range.Parse).List();

    private readonly record struct Range(int First, int Last)
    {
        public static Range Parse(string text)
        {
            int[] ends = [.. text.Split('-')
                .Select(part => int.TryParse(part, CultureInfo.InvariantCulture, out int end) ? end : -1)];
            return ends.Length <= 2 && ends[0] >= 0 && ends[^1] >= ends[0]
                ? new(ends[0], ends[^1])
                : throw new InputException($"'{text}' is no number or range.", "Write it as in 3 or \"10-20\".");
        }

        public override string ToString() => First == Last ? $"{First}" : $"{First}-{Last}";
    }
}

internal sealed class SelectStep : SelectingStep
{
    public override string Op => "select";

    public override string Description => "Keep only some traces.";

    protected override Trace? Apply(Trace trace, bool selected) => selected ? trace : null;
}

internal sealed class KillStep : SelectingStep
{
    public override string Op => "kill";

    public override string Description => "Zero some traces, and mark them as dead.";

    protected override Trace Apply(Trace trace, bool selected) =>
        selected ? trace with { Samples = new float[trace.Length], Unused = true } : trace;
}

internal sealed class ReverseStep : SelectingStep
{
    public override string Op => "reverse";

    public override string Description => "Reverse the polarity of some traces, or of all.";

    protected override Trace Apply(Trace trace, bool selected) => selected ? trace.Scaled(-1) : trace;
}

internal sealed class SortStep : IFlowStep
{
    private static readonly OrderedDictionary<string, Func<Trace, double>> Headers = new()
    {
        ["cdp"] = trace => trace.Cdp,
        ["offset"] = trace => trace.Distance() ?? 0,
        ["distance"] = trace => Math.Abs(trace.Distance() ?? 0),
        ["record"] = trace => trace.Record,
        ["channel"] = trace => trace.Channel,
        ["source-x"] = trace => trace.Source?.X ?? 0,
        ["source-y"] = trace => trace.Source?.Y ?? 0,
        ["receiver-x"] = trace => trace.Receiver?.X ?? 0,
        ["receiver-y"] = trace => trace.Receiver?.Y ?? 0,
        ["time"] = trace => trace.StartTime?.Nanoseconds ?? 0,
    };

    private static readonly Setting<string> By =
        Setting.Choice("by", "The headers to sort by, the first foremost.", [.. Headers.Keys]).List()
            .WithDefaultText("cdp,offset");

    public string Op => "sort";

    public string Description => "Put the traces in another order, on disk if they are many.";

    public IEnumerable<Setting> Keys => [By];

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        flow.IsSortedByCdp = keys.All(By) is ["cdp", ..];
        Func<Trace, double>[] order = [.. keys.All(By).Select(name => Headers[name])];
        return Stage.Stream((traces, _) => TraceSpool.Sort(traces, order, flow.ScratchFolder));
    }
}

internal sealed class VerticalStackStep : IFlowStep
{
    public string Op => "vertical-stack";

    public string Description => "Sum the records that have the same source and receivers.";

    public IEnumerable<Setting> Keys => [];

    public Stage Build(SettingValues keys, FlowContext flow) => Stage.Stream((traces, _) => Stacked(traces, flow));

    /// <summary>Repeats need not be neighbours, so the records are spooled, and only their headers compared.</summary>
    private static IEnumerable<Trace> Stacked(IEnumerable<Trace> traces, FlowContext flow)
    {
        using var spool = flow.Spool(traces);
        List<(SurveyPoint? Source, int Start, int Count)> records = [];
        foreach (var run in Gather.Runs(spool, Gather.ShotOf))
        {
            new Gather($"record {run[0].Record}", run).RequireGeometry();
            records.Add((run[0].Source, records.Count == 0 ? 0 : records[^1].Start + records[^1].Count, run.Count));
        }

        var stacks =
            from record in records
            group record by (Math.Round(record.Source?.X ?? 0, 1), Math.Round(record.Source?.Y ?? 0, 1)) into point
            from stack in VerticalStack.Repeats(point.Select(blow => Load(blow.Start, blow.Count)))
            select stack;
        foreach (var trace in stacks.SelectMany(gather => gather.Traces))
            yield return trace;

        Gather Load(int start, int count) => new("", [.. Enumerable.Range(start, count).Select(index => spool[index])]);
    }
}
