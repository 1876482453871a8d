using Terrane.Numerics;
using Terrane.Reflection;
using Terrane.Waveforms;

namespace Terrane.Reports;

/// <summary>A section as an image against distance, with two-way time or depth downward.</summary>
internal sealed class StackPanel
{
    private readonly Section section;

    /// <summary>Metres in a unit of the axes.</summary>
    private readonly double unit;

    /// <summary>Units of the vertical axis in one of the traces' own.</summary>
    private readonly double stretch;

    private StackPanel(Figure figure, Section section, string vertical, string? title, double unit, double stretch)
    {
        (this.section, this.unit, this.stretch) = (section, unit, stretch);
        Panel = figure.Add(unit == 1 ? "Distance (m)" : "Distance (km)", vertical, title).DepthDown();
        Panel.Limits(X(-0.5), X(section.Count - 0.5), Y(section.Times.Delay), Y(section.Times.End));
        Panel.HasGrid = false;
    }

    public Panel Panel { get; }

    /// <summary>A time section. Given a velocity it is drawn to scale at that velocity, and states its exaggeration.</summary>
    public static StackPanel InTime(
        Figure figure, Section section, string? title, double? velocity = null, double? exaggeration = null)
    {
        double end = section.Times.End;
        double unit = UnitOf(section), perSecond = end < 1.5 ? 1000 : 1, stretch = velocity / 2 / unit ?? perSecond;
        var drawn = new StackPanel(figure, section, $"Two-way time ({(perSecond == 1 ? "s" : "ms")})", title, unit, stretch);
        if (velocity is null)
        {
            drawn.Panel.Height = 400;
            return drawn;
        }

        drawn.Panel.Y.Marks = [.. Ticks.Between(section.Times.Delay * perSecond, end * perSecond, 7, false)
            .Where(tick => tick.IsMajor).Select(tick => (tick.Position / perSecond * stretch, tick.Label))];
        drawn.Scale(exaggeration);
        return drawn;
    }

    /// <summary>A section that has been converted to depth, to scale.</summary>
    public static StackPanel InDepth(Figure figure, Section section, string? title, double? exaggeration = null)
    {
        double unit = UnitOf(section), stretch = 1 / DepthConversion.SecondsPerMetre / unit;
        var drawn = new StackPanel(figure, section, unit == 1 ? "Depth (m)" : "Depth (km)", title, unit, stretch);
        drawn.Scale(exaggeration);
        return drawn;
    }

    public double X(double index) => section.DistanceAt(index) / unit;

    /// <summary>Where a time on the traces' own axis is drawn.</summary>
    public double Y(double time) => time * stretch;

    /// <summary>The section's own traces, with peaks black.</summary>
    public StackPanel Amplitudes() => Image(section.Traces, 1 / GatherPanel.Loudness(section.Traces, 0.985), ColourMap.Grey);

    /// <summary>Traces that lie where the section's do, with the colours spanning −1 to 1 after the gain.</summary>
    public StackPanel Image(IReadOnlyList<Trace> traces, double gain, ColourMap colours)
    {
        Panel.TraceImage(
            [.. traces.Select((trace, k) =>
                new DrawnTrace(X(k), Y(trace.Delay), Y(trace.Interval), trace.Samples, double.IsFinite(gain) ? gain : 0))],
            section.Spacing / unit, colours);
        return this;
    }

    private static double UnitOf(Section section) => section.Distances[^1] - section.Distances[0] > 5000 ? 1000 : 1;

    /// <summary>A panel states any exaggeration but one, and a section should state that too.</summary>
    private void Scale(double? exaggeration)
    {
        var ((left, right), (top, bottom)) = (Panel.X.Span(), Panel.Y.Span());
        double shape = (bottom - top) / (right - left);
        double stated = exaggeration ?? (shape is > 0.28 and < 1.1 ? 1 : Nice.Below((shape < 1 ? 0.68 : 1.1) / shape));
        Panel.ToScale(stated);
        if (stated == 1)
            Panel.Title += ", no vertical exaggeration";
    }
}
