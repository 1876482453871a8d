using ScottPlot;

namespace Terrane.Reports;

/// <summary>One axis of a panel. Unless its range is set, it spans what is drawn.</summary>
internal sealed class PanelAxis(string label)
{
    private const double Margin = 0.04;

    private double low = double.PositiveInfinity, high = double.NegativeInfinity;
    private double flushLow = double.PositiveInfinity, flushHigh = double.NegativeInfinity;

    /// <summary>The quantity and its unit: "Depth (m)".</summary>
    public string Label { get; set; } = label;

    public double? Min { get; set; }

    public double? Max { get; set; }

    /// <summary>Whether values grow downward or leftward, as depth and time do.</summary>
    public bool IsReversed { get; set; }

    public bool IsLog { get; set; }

    /// <summary>Whether only whole numbers are marked, as for iterations.</summary>
    public bool IsInteger { get; set; }

    /// <summary>Ticks to use in place of round numbers, such as station names; empty for none.</summary>
    public IReadOnlyList<(double Value, string Label)>? Marks { get; set; }

    /// <summary>Rewrites the label of each tick from its value, as for longitudes.</summary>
    public Func<double, string>? Format { get; set; }

    public void Range(double min, double max) => (Min, Max) = (Math.Min(min, max), Math.Max(min, max));

    /// <summary>Makes room for a value: with a margin, or <paramref name="flush"/> with the frame as for an image.</summary>
    public void Include(double value, bool flush = false)
    {
        if (!double.IsFinite(value) || (IsLog && value <= 0))
            return;
        (low, high) = (Math.Min(low, value), Math.Max(high, value));
        if (flush)
            (flushLow, flushHigh) = (Math.Min(flushLow, value), Math.Max(flushHigh, value));
    }

    /// <summary>The coordinate in which the axis is even: the value, or its logarithm.</summary>
    public double Linear(double value) => IsLog ? Math.Log10(value) : value;

    public double FromLinear(double linear) => IsLog ? Math.Pow(10, linear) : linear;

    /// <summary>The ends of the axis in <see cref="Linear"/> terms, the lower first.</summary>
    public (double Low, double High) Span()
    {
        double from = Linear(Min ?? low), to = Linear(Max ?? high);
        (from, to) = (double.IsFinite(from), double.IsFinite(to)) switch
        {
            (true, true) => (Math.Min(from, to), Math.Max(from, to)),
            (true, false) => (from, from + 1),
            (false, true) => (to - 1, to),
            _ => (0.0, 1.0),
        };
        if (to - from <= 1e-12 * Math.Abs(to))
            return (from - Math.Max(0.5, 0.05 * Math.Abs(from)), to + Math.Max(0.5, 0.05 * Math.Abs(from)));

        double margin = Margin * (to - from);
        return (Min is null && low < flushLow ? from - margin : from, Max is null && high > flushHigh ? to + margin : to);
    }

    /// <summary>The ticks for an axis of this many points, at <see cref="Linear"/> positions.</summary>
    public Tick[] TicksFor(float length, bool isHorizontal)
    {
        var (from, to) = Span();
        if (Marks is not null)
        {
            Tick[] marks = [.. Marks.Select(mark => Tick.Major(Linear(mark.Value), mark.Label))
                .Where(tick => tick.Position >= from && tick.Position <= to)];
            if (!isHorizontal || marks.Length < 2)
                return marks;

            // Where the labels would run together, only some are kept.
            double apart = length * (marks.Max(tick => tick.Position) - marks.Min(tick => tick.Position)) / (to - from)
                / (marks.Length - 1);
            int stride = (int)Math.Clamp(Math.Ceiling((Widest(marks) + 4) / apart), 1, marks.Length);
            return [.. marks.Select((tick, i) => i % stride == 0 ? tick : Tick.Major(tick.Position, ""))];
        }

        Tick[] Every(float points) =>
        [
            .. Ticks.Between(FromLinear(from), FromLinear(to), Math.Min(length / points, IsInteger ? to - from : 99), IsLog)
                .Where(tick => !IsInteger || Math.Abs(tick.Position - Math.Round(tick.Position)) < 1e-9)
                .Select(tick => new Tick(
                    Linear(tick.Position), tick.IsMajor ? Format?.Invoke(tick.Position) ?? tick.Label : "", tick.IsMajor)),
        ];
        return isHorizontal ? Every(Math.Max(52, Widest(Every(52)) + 22)) : Every(30);
    }

    /// <summary>The width of the longest label.</summary>
    public static float Widest(IEnumerable<Tick> ticks) =>
        ticks.Where(tick => tick.IsMajor)
            .Select(tick => HouseStyle.TextWidth(tick.Label, HouseStyle.TickSize)).DefaultIfEmpty().Max();
}
