using Terrane.Earth;
using Terrane.Waveforms;

namespace Terrane.Cli;

internal sealed class DetrendStep : IFlowStep
{
    private static readonly Setting<string> Type =
        Setting.Choice("type", "What to remove.", "linear", "mean").WithDefault("linear");

    public string Op => "detrend";

    public string Description => "Remove each trace's straight-line trend, or its mean.";

    public IEnumerable<Setting> Keys => [Type];

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        bool linear = keys.Get(Type) == "linear";
        return Stage.EachTrace(trace => trace.Detrend(linear));
    }
}

internal sealed class TaperStep : IFlowStep
{
    private static readonly Setting<Quantity> Length =
        Setting.Quantity("length", "Of each end: a time, or a fraction of the trace.", Dimension.Fraction, Dimension.Time)
            .Positive().WithDefaultText("5%");

    public string Op => "taper";

    public string Description => "Bring both ends of each trace smoothly to zero.";

    public IEnumerable<Setting> Keys => [Length];

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        double length = keys.AllSi(Length)[0];
        if (keys.Get(Length).Unit?.Dimension == Dimension.Time)
            return Stage.EachTrace(trace => trace.Taper(Math.Min(0.5, length / (trace.Length * trace.RequireInterval()))));
        return length <= 0.5
            ? Stage.EachTrace(trace => trace.Taper(length))
            : throw keys.Error(Length, "It is over half of the trace.", "Give a unit, as in 5% or 20ms.");
    }
}

internal sealed class TrimStep : IFlowStep
{
    private static readonly Setting<Moment> Start =
        Setting.Custom("start", "The first time to keep, from time zero or on the clock.", "TIME", Moment.Parse);

    private static readonly Setting<Moment> End = Setting.Custom("end", "The last time to keep.", "TIME", Moment.Parse);
    private static readonly Setting<bool> Pad = Setting.Flag("pad", "Fill what was not recorded with zeros.");

    public string Op => "trim";

    public string Description => "Cut traces to a window of time, and drop those that lie outside it.";

    public IEnumerable<Setting> Keys => [Start, End, Pad];

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        var (start, end, pad) = (keys.Find(Start), keys.Find(End), keys.Get(Pad));
        flow.RequireInterval();
        if (start is null && end is null)
            throw new InputException("The window has no start and no end.", "Give one or both.");
        if (start?.On(flow.First) > end?.On(flow.First))
            throw keys.Error(End, "It comes before the start.", "Swap the two.");
        if (end is { Clock: null, Time: { Unit: null } last } && !pad && flow.Times.AreFarTooLate([last.Number]))
            throw keys.Error(End, $"The traces end long before {last} s.", $"Write it with its unit, as in {last}ms.");
        if (pad && end is not null)
            flow.End = Math.Max(flow.End, end.On(flow.First));
        return Stage.EachTrace(trace =>
            trace.Trim(start?.On(trace) ?? double.NegativeInfinity, end?.On(trace) ?? double.PositiveInfinity,
                pad) is { Length: > 0 } cut ? cut : null);
    }

    /// <summary>A time such as 40ms, or 2015-07-18T02:30:00.</summary>
    private sealed record Moment(Instant? Clock, Quantity Time)
    {
        public static Moment Parse(string text) =>
            Instant.Parse(text) is { } clock ? new(clock, default) : new(null, Quantity.Parse(text, Dimension.Time));

        public double On(Trace trace) => Clock is null
            ? Time.ToSi(Unit.Second)
            : Clock - trace.Reference
                ?? throw new InputException("The traces have no date.", "Give times from time zero, as in 40ms.");

        public override string ToString() => Clock?.ToString() ?? Time.ToString();
    }
}

internal sealed class ResampleStep : IFlowStep
{
    private static readonly Setting<Quantity> Interval =
        Setting.Quantity("interval", "The new time between samples.", Dimension.Time).Positive();

    private static readonly Setting<Quantity> Rate =
        Setting.Quantity("rate", "Or the new samples a second.", Dimension.Frequency).Positive();

    public string Op => "resample";

    public string Description => "Change the sample interval, filtering first so that nothing aliases.";

    public IEnumerable<Setting> Keys => [Interval, Rate];

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        flow.RequireInterval();
        if (keys.Has(Interval) == keys.Has(Rate))
            throw new InputException("The step takes an interval or a rate.", "Give one of the two.");
        double interval = flow.Interval = keys.Si(Interval) ?? 1 / keys.AllSi(Rate)[0];
        return Stage.EachTrace(trace => trace.Resample(interval));
    }
}

internal sealed class EnvelopeStep : IFlowStep
{
    public string Op => "envelope";

    public string Description => "Replace each trace by the magnitude of its analytic signal.";

    public IEnumerable<Setting> Keys => [];

    public Stage Build(SettingValues keys, FlowContext flow) => Stage.EachTrace(Spectra.Envelope);
}
