using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reports;

/// <summary>A panel of traces side by side with time downward, and where on it each trace and time falls.</summary>
internal sealed class GatherPanel
{
    /// <summary>The points of width that a wiggle needs.</summary>
    private const double NarrowestWiggle = 4;

    private readonly TraceDisplay display;
    private readonly Dictionary<Trace, double> places = new(ReferenceEqualityComparer.Instance);

    /// <summary>Units of the time axis in a second.</summary>
    private readonly double perSecond;

    /// <param name="figure">Where to add the panel.</param>
    /// <param name="traces">At least one with samples.</param>
    /// <param name="title">Over the panel.</param>
    /// <param name="display">How to draw them.</param>
    public GatherPanel(Figure figure, IReadOnlyList<Trace> traces, string? title, TraceDisplay display)
    {
        this.display = display;
        if (display.ReductionVelocity is not null && traces.Any(trace => trace.Distance() is null))
            throw new InputException("A reduction velocity needs each trace's distance.", "Give the geometry, or leave it out.");

        var (label, positions) = Positions(traces, display.Axis);
        foreach (var (trace, position) in traces.Zip(positions))
            places[trace] = position;
        double from = display.From ?? traces.Min(trace => Reduced(trace, trace.Delay));
        double to = display.To ?? traces.Max(trace => Reduced(trace, trace.Delay + (trace.Length - 1) * Step(trace)));
        if (to < from)
            throw new InputException(
                "There are no samples between the times given.", "Check them and their unit with terrane info.");
        bool timed = traces[0].Interval > 0;
        perSecond = timed && Math.Max(-from, to) < 1 ? 1000 : 1;

        string unit = perSecond == 1 ? "s" : "ms";
        string time = !timed ? "Sample" : display.ReductionVelocity is { } velocity
            ? $"Time − distance / {Speed(velocity)} ({unit})"
            : $"Time ({unit})";
        Panel = figure.Add(label, time, title).DepthDown();
        (Panel.HasGrid, Panel.Height, Panel.X.IsInteger) = (false, figure.Columns == 1 ? 480 : 340, label is "Trace" or "CDP");
        double spacing = Spacing(positions), span = positions.Max() - positions.Min() + spacing;
        bool wiggles = display.Style == TraceStyle.Wiggle
            || (display.Style == TraceStyle.Auto
                && (traces[0].Id is not null || (figure.Width / figure.Columns - 70) / traces.Count >= NarrowestWiggle));
        double width = wiggles && traces[0].Id is not null ? Math.Max(span / traces.Count, span / 60) : spacing;
        double margin = wiggles ? 1.1 * width : width / 2;
        Panel.Limits(positions.Min() - margin, positions.Max() + margin, from * perSecond, to * perSecond);

        var drawn = Scaled(traces, from, to, wiggles);
        if (wiggles)
            Panel.Wiggles(drawn, width, filled: traces[0].Id is null);
        else
            Panel.TraceImage(drawn, spacing, display.Colours ?? ColourMap.Grey);
    }

    public Panel Panel { get; }

    public double X(Trace trace) => places[trace];

    /// <summary>Where a time on the trace's own axis is drawn.</summary>
    public double Y(Trace trace, double seconds) => Reduced(trace, seconds) * perSecond;

    /// <summary>Marks times on traces, with bars of one standard error where that is not NaN.</summary>
    public GatherPanel Picks(IEnumerable<(Trace Trace, double Time, double Error)> picks, string? label = null)
    {
        var all = picks.Where(pick => places.ContainsKey(pick.Trace)).ToList();
        double[] x = [.. all.Select(pick => X(pick.Trace))], y = [.. all.Select(pick => Y(pick.Trace, pick.Time))];
        Panel.ErrorBars(x, y, all.Select(pick => pick.Error * perSecond), Ink.Red)
            .Points(x, y, Ink.Red, places.Count > 100 ? 2.5 : 4, label);
        return this;
    }

    /// <summary>The amplitude that all but a few of the samples stay within.</summary>
    public static double Loudness(IReadOnlyCollection<Trace> traces, double fraction = 0.99)
    {
        int stride = (int)Math.Max(1, traces.Sum(trace => (long)trace.Length) / 50_000) | 1;
        return Statistics.Quantile(
            traces.SelectMany((trace, i) =>
                Enumerable.Range(0, trace.Length / stride).Select(k => (double)Math.Abs(trace.Samples[k * stride + i % stride])))
                .Where(double.IsNormal),
            fraction);
    }

    private List<DrawnTrace> Scaled(IReadOnlyList<Trace> traces, double from, double to, bool wiggles)
    {
        // Seismograms in counts stand far from zero.
        List<Trace> shown = [.. traces.Select(trace =>
            (trace with { Interval = Step(trace), Delay = Reduced(trace, trace.Delay) })
                .Trim(from - Step(trace), to + Step(trace)))
            .Select(trace => trace.Id is null ? trace : trace.Demean())];
        bool shared = display.TrueAmplitude
            ?? (!wiggles && traces[0].Id is null && traces.All(trace => trace.Offset == traces[0].Offset && trace.Cdp != 0));
        double common = shared ? Loudness(shown, traces[0].Id is null ? 0.99 : 1) : 0;
        return
        [
            .. traces.Zip(shown, (trace, part) =>
            {
                double full = display.FullScale?.Invoke(trace)
                    ?? (shared ? common : trace.Id is not null ? part.Peak() : Loudness([part], wiggles ? 0.99 : 0.97));
                return new DrawnTrace(
                    places[trace],
                    part.Delay * perSecond,
                    part.Interval * perSecond,
                    part.Samples,
                    full > 0 ? display.Gain / full : 0);
            }),
        ];
    }

    private double Reduced(Trace trace, double seconds) =>
        seconds - (trace.SourceTime() ?? 0) - (Math.Abs(trace.Distance() ?? 0) / display.ReductionVelocity ?? 0);

    private static double Step(Trace trace) => trace.Interval > 0 ? trace.Interval : 1;

    private static string Speed(double velocity) =>
        velocity >= 4000 ? $"{Numbers.Short(velocity / 1000)} km/s" : $"{Numbers.Short(velocity)} m/s";

    private static double Spacing(double[] positions) =>
        Statistics.Median(positions.Order().Zip(positions.Order().Skip(1), (a, b) => b - a)
            .Where(step => step > 0)) is > 0 and var usual ? usual : 1;

    private static (string Label, double[] Positions) Positions(IReadOnlyList<Trace> traces, TraceAxis axis)
    {
        // Some headers give a split spread's offsets without their signs, which the coordinates then supply.
        bool unsigned = traces.All(trace => trace is { Offset: >= 0, Source: not null, Receiver: not null })
            && traces.All(trace => trace.Source == traces[0].Source);
        if (axis == TraceAxis.Auto)
        {
            axis = InOrder(Signed)
                || (traces[0].Id is not null && traces.All(trace => trace.Distance() is not null)) ? TraceAxis.Offset
                : InOrder(trace => trace.Cdp) ? TraceAxis.Cdp
                : TraceAxis.Trace;
        }

        double[] positions =
        [
            .. traces.Select((trace, i) =>
                axis switch { TraceAxis.Offset => Signed(trace), TraceAxis.Receiver => trace.Receiver?.X, TraceAxis.Cdp =>
                    trace.Cdp, _ => i + 1 }
                ?? throw new InputException(
                    $"The traces have no {axis.ToString().ToLowerInvariant()} positions.",
                    "Give the geometry, or another --axis.")),
        ];
        bool far = axis is TraceAxis.Offset or TraceAxis.Receiver && positions.Max(Math.Abs) > 20_000;
        string name = axis == TraceAxis.Receiver ? "Receiver position" : traces[0].Id is null ? "Offset" : "Distance";
        return (
            axis switch { TraceAxis.Cdp => "CDP", TraceAxis.Trace => "Trace", _ => $"{name} ({(far ? "km" : "m")})" },
            far ? Array.ConvertAll(positions, metres => metres / 1000) : positions);

        double? Signed(Trace trace) =>
            unsigned ? Math.CopySign(trace.Offset!.Value, GatherPicker.SignedDistance(trace)) : trace.Distance();

        bool InOrder(Func<Trace, double?> key) =>
            traces.Zip(traces.Skip(1), (a, b) => key(b) - key(a))
                .ToList() is [_, ..] steps && (steps.All(step => step > 0) || steps.All(step => step < 0));
    }
}

/// <summary>Adds gathers to figures.</summary>
internal static class GatherPanels
{
    public static GatherPanel AddGather(
        this Figure figure, IReadOnlyList<Trace> traces, string? title = null, TraceDisplay? display = null) =>
        new(figure, traces, title, display ?? new());
}
