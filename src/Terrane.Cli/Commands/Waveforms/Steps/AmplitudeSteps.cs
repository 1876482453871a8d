using System.Collections.Concurrent;
using System.Numerics.Tensors;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.Reflection;
using Terrane.Waveforms;

namespace Terrane.Cli;

internal sealed class AgcStep : IFlowStep
{
    private static readonly Setting<Quantity> Window =
        Setting.Quantity("window", "Its whole length.", Dimension.Time).Positive().WithDefaultText("500ms");

    public string Op => "agc";

    public string Description => "Divide each sample by the RMS in a window about it.";

    public IEnumerable<Setting> Keys => [Window];

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        double window = flow.Times.All(keys, Window)[0];
        return window >= 2 * flow.RequireInterval()
            ? Stage.EachTrace(trace => trace.Agc(window))
            : throw keys.Error(Window, "It is shorter than two samples.", "Give a few periods of the signal.");
    }
}

internal sealed class GainStep : IFlowStep
{
    private static readonly Setting<double> Power =
        Setting.Number("power", "Of the time in seconds.").Within(-4, 8).WithDefault(2);

    public string Op => "gain";

    public string Description => "Multiply by a power of time, to make up for spreading and absorption.";

    public IEnumerable<Setting> Keys => [Power];

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        flow.RequireInterval();
        double power = keys.Get(Power);
        ConcurrentDictionary<(int, double, double), float[]> curves = [];
        return Stage.EachTrace(trace =>
        {
            if (curves.Count > 16)
                curves.Clear();
            float[] curve = curves.GetOrAdd((trace.Length, trace.Interval, trace.Delay), _ => Gain.TimePower(trace, power));
            return trace.Edited(samples => TensorPrimitives.Multiply(samples, curve, samples));
        });
    }
}

internal sealed class BalanceStep : IFlowStep
{
    private static readonly Setting<string> By = Setting.Choice("by", "What is made one.", "rms", "peak").WithDefault("rms");
    private static readonly Setting<Quantity> Start =
        Setting.Quantity("start", "Of the window in which it is measured.", Dimension.Time);

    private static readonly Setting<Quantity> End = Setting.Quantity("end", "Of that window.", Dimension.Time);

    public string Op => "balance";

    public string Description => "Scale every trace to the same level.";

    public IEnumerable<Setting> Keys => [By, Start, End];

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        double from = flow.Times.Find(keys, Start) ?? double.NegativeInfinity;
        double to = flow.Times.Find(keys, End) ?? double.PositiveInfinity;
        if (from >= to)
            throw keys.Error(End, "It does not come after the start.", "Swap the two.");
        bool whole = !keys.Has(Start) && !keys.Has(End);
        return keys.Get(By) == "rms"
            ? Stage.EachTrace(trace => trace.Balanced(from, to))
            : Stage.EachTrace(trace =>
                (whole ? trace : trace.Trim(from, to)).Peak() is > 0 and var peak ? trace.Scaled(1 / peak) : trace);
    }
}

internal sealed class MuteStep : IFlowStep
{
    private static readonly Setting<string> Type =
        Setting.Choice("type", "Above the line, below it, or in a band about it.", "top", "bottom", "surgical")
            .WithDefault("top");

    private static readonly Setting<Quantity> Times =
        Setting.Quantity("times", "The line's time at each offset, or at zero offset.", Dimension.Time).List();

    private static readonly Setting<Quantity> Offsets =
        Setting.Quantity("offsets", "In rising order; if none is negative, both sides are alike.", Dimension.Length).List();
    private static readonly Setting<Quantity> Velocity =
        LineKeys.Apparent("velocity", "Adds offset over this to the line's time.");

    private static readonly Setting<Quantity> Width = Setting.Quantity("width", "Of a surgical mute.", Dimension.Time).Positive();
    private static readonly Setting<Quantity> Ramp =
        Setting.Quantity("ramp", "Of the taper outside the mute; by default ten samples.", Dimension.Time).AtLeast(0);

    public static readonly Setting<string> Table =
        Setting.File("table", "The line as a table of offset_m, time_s and, if it changes along the line, cdp.");

    private static readonly Setting<bool> FollowStatics =
        Setting.Flag("follow-statics",
            "The times are those of the field record, and move with the statics that a trace has had.");

    public string Op => "mute";

    public string Description => "Zero the samples above, below or along a line of time against offset.";

    public IEnumerable<Setting> Keys => [Type, Times, Offsets, Velocity, Table, Width, Ramp, FollowStatics];

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        string type = keys.Get(Type);
        if (keys.Has(Width) != (type == "surgical"))
            throw new InputException("A width goes with a surgical mute, and only with that.", "Give both or neither.");
        double ramp = flow.Times.Find(keys, Ramp) ?? 10 * flow.RequireInterval(), half = flow.Times.Find(keys, Width) / 2 ?? 0;
        double above = type == "top" ? double.PositiveInfinity : half, below = type == "bottom" ? double.PositiveInfinity : half;
        var line = Line(keys, flow);
        bool follows = keys.Get(FollowStatics);
        return Stage.EachTrace(trace => line is not null && line(trace) + (follows ? trace.Statics.Applied : 0) is var time
            ? trace.Mute(time - above, time + below, ramp)
            : trace);
    }

    /// <summary>
    /// Straight between the points given, and level beyond them. Null for a table in which nothing is picked yet.
    /// </summary>
    private static Func<Trace, double>? Line(SettingValues keys, FlowContext flow)
    {
        double[] times = flow.Times.All(keys, Times), offsets = LineKeys.Offsets(keys, Offsets, flow);
        double slowness = 1 / keys.Si(Velocity) ?? 0;
        if (keys.Has(Table) && times.Length + offsets.Length > 0)
            throw keys.Error(Table, "It contradicts times and offsets.", "Give one or the other.");
        if (!keys.Has(Table) && (offsets.Length > 0 ? times.Length != offsets.Length : times.Length > 1
            || (times.Length == 0 && slowness == 0)))
            throw new InputException("The line of the mute is not defined.",
                "Give a time for each offset, a velocity, or a table.");
        if (offsets.Zip(offsets.Skip(1)).Any(pair => pair.First >= pair.Second))
            throw keys.Error(Offsets, "They are not in rising order.", "Sort them.");
        if (!keys.Has(Table) && offsets.Length < 2 && slowness == 0)
            return _ => times[0];

        var picks = keys.Find(Table) is { } path ? MuteFile.Read(path, flow.Run.Warn)
            : [.. times.DefaultIfEmpty().Select((time, k) => new MutePick(0, offsets.ElementAtOrDefault(k), time))];
        var field = new MuteField(picks);
        return picks.Count == 0 ? null : trace =>
        {
            if (field.Varies && trace.Cdp == 0)
                flow.Run.Warn("The mute varies by CDP, but the traces have no CDP numbers. Put a bin step before it.");

            // SEG-Y cannot tell an offset of zero from none.
            double offset = trace.Distance() ?? (trace.Native is SegyTraceHeader
                ? 0
                : throw new InputException("The traces have no offsets.", "Give their geometry."));
            return field.TimeAt(trace.Cdp, offset) + Math.Abs(offset) * slowness;
        };
    }
}
