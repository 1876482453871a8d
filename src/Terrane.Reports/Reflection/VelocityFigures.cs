using Terrane.Reflection;
using Terrane.Waveforms;

namespace Terrane.Reports;

/// <summary>Figures of velocity analysis, binning and statics.</summary>
internal static class VelocityFigures
{
    private const string Time = "Two-way time (s)";

    /// <summary>A supergather, its semblance with the picks, and the gather flattened by them.</summary>
    public static Figure Analysis(VelocitySpectrum spectrum, IReadOnlyList<Trace> gather, VelocityField field, double stretch)
    {
        var figure = new Figure(3);
        Trace[] traces =
            [.. gather.Select(trace => trace with { Cdp = spectrum.Cdp, Offset = Math.Abs(trace.Offset ?? 0), Source = null })
            .OrderBy(trace => trace.Offset).DistinctBy(trace => trace.Offset)];
        var display = new TraceDisplay { Axis = TraceAxis.Offset, Style = TraceStyle.Image };
        var recorded = figure.AddGather(Evenly(traces), $"CDP {spectrum.Cdp}", display);
        double perSecond = recorded.Y(traces[0], 1) - recorded.Y(traces[0], 0);

        double[] times = [.. Enumerable.Range(0, spectrum.Times.Length).Select(j => spectrum.Times.TimeOf(j))];
        var picks = field.Picks.Where(pick => pick.Cdp == spectrum.Cdp).ToList();
        double best = picks.Select(pick => pick.Semblance).Where(double.IsFinite).DefaultIfEmpty(1).Max();
        var panel = figure.Add("Velocity (km/s)", "", "Semblance").DepthDown()
            .Raster(
                GridField.Of(spectrum.Velocities.Select(v => v / 1000), times.Select(t => t * perSecond),
                    (v, j) => spectrum.Fold[v * times.Length + j] < 3 ? 0 : spectrum[v, j]),
                new(ColourMap.Heat, 0, Math.Clamp(1.2 * best, 0.1, 1), "Semblance"))
            .Line(times.Select(t => field.IntervalAt(spectrum.Cdp, t) / 1000), times.Select(t => t * perSecond), Ink.Grey, 0.8,
                label: "Interval")
            .Line(times.Select(t => field.RmsAt(spectrum.Cdp, t) / 1000), times.Select(t => t * perSecond), Ink.Blue, 1.2,
                label: "RMS")
            .Symbols(picks.Select(pick => pick.Velocity / 1000), picks.Select(pick => pick.Time * perSecond),
                Symbol.Circle, Ink.Sky, 6)
            .Limits(spectrum.Velocities[0] / 1000, spectrum.Velocities[^1] / 1000, traces[0].Delay * perSecond,
                traces[0].End * perSecond);
        (figure.ColourBar, panel.ColourBar, panel.LegendCorner) = (panel.ColourBar, null, Corner.LowerLeft);

        var moveout = new NormalMoveout(field) { Stretch = stretch, Ramp = 8 };
        var flat = figure.AddGather(Evenly(moveout.Apply(traces)), "After NMO", display);
        flat.Panel.Y.Label = "";
        recorded.Panel.Height = panel.Height = flat.Panel.Height = 440;
        return figure;
    }

    /// <summary>RMS and interval velocities along the line.</summary>
    public static Figure Field(VelocityField field, int firstCdp, int lastCdp, Sampling times)
    {
        const int Nodes = 160;
        double[] cdps = [.. Enumerable.Range(0, Nodes + 1).Select(k => double.Lerp(firstCdp, lastCdp, (double)k / Nodes))];
        double[] rows = [.. Enumerable.Range(0, Nodes + 1).Select(k => double.Lerp(times.Delay, times.End, (double)k / Nodes))];
        var figure = new Figure(2);
        foreach (var (title, value) in new (string, Func<double, double, double>)[] { ("RMS velocity", field.RmsAt),
            ("Interval velocity", field.IntervalAt) })
        {
            var grid = GridField.Of(cdps, rows, (i, j) => value(cdps[i], rows[j]));
            figure.Add("CDP", Time, title).DepthDown().Limits(firstCdp, lastCdp, rows[0], rows[^1])
                .Raster(grid, ColourScale.Spanning(ColourMap.Velocity, grid.Known, "m/s", 0.01))
                .Points(field.Picks.Select(pick => (double)pick.Cdp), field.Picks.Select(pick => pick.Time), Ink.Black, 3);
        }

        return figure;
    }

    /// <summary>The same few midpoints stacked at one velocity after another.</summary>
    public static Figure ConstantVelocityStacks(IReadOnlyList<(double Velocity, Trace[] Stack)> panels)
    {
        var figure = new Figure();
        var panel = figure.Add("Stacking velocity (m/s)", Time).DepthDown();
        int width = panels[0].Stack.Length + 1;
        double gain = 1 / GatherPanel.Loudness([.. panels.SelectMany(one => one.Stack)], 0.995);
        DrawnTrace[] drawn = [.. panels.SelectMany((one, p) => one.Stack.Select((trace, k) =>
            new DrawnTrace(p * width + k, trace.Delay, trace.Interval, trace.Samples, double.IsFinite(gain) ? gain : 0)))];
        _ = drawn.Length <= 200 ? panel.Wiggles(drawn, 1.5, filled: true) : panel.TraceImage(drawn, 0.2, ColourMap.Grey);
        panel.X.Marks = [.. panels.Select((one, p) => (p * width + width / 2.0 - 1, Numbers.Short(one.Velocity)))
            .Where((_, p) => p % (panels.Count / 16 + 1) == 0)];
        (panel.Height, panel.HasGrid) = (480, false);
        panel.Limits(-1.5, panels.Count * width - 0.5, panels[0].Stack[0].Delay, panels[0].Stack[0].End);
        return figure;
    }

    /// <summary>The fold along the line and, if the line is not straight, a map of its midpoints.</summary>
    public static Figure Bins(CmpBinning bins, IReadOnlyList<SurveyPoint> midpoints, IReadOnlyDictionary<int, int> folds)
    {
        var figure = new Figure();
        if (bins.Line.Vertices.Count > 2)
        {
            var shown = midpoints.Where((_, k) => k % (midpoints.Count / 20_000 + 1) == 0).ToList();
            figure.Add("East (m)", "North (m)", "Midpoints").ToScale()
                .Points(shown.Select(point => point.X), shown.Select(point => point.Y), Ink.Sky, 1.5)
                .Line(bins.Line.Vertices.Select(point => point.X), bins.Line.Vertices.Select(point => point.Y), Ink.Black, 1,
                    label: "Processing line")
                .Height = 320;
        }

        int[] cdps = [.. folds.Keys.Order()];
        var panel = figure.Add("CDP", "Traces", "Fold")
            .Line(cdps.Select(cdp => (double)cdp), cdps.Select(cdp => (double)folds[cdp]), Ink.Blue, 1);
        (panel.Height, panel.Y.Min, panel.Y.IsInteger) = (150, 0, true);
        return figure;
    }

    /// <summary>The nearest trace to each of even offsets. A supergather's come in clusters, with gaps between.</summary>
    private static Trace[] Evenly(Trace[] traces)
    {
        const int Columns = 200;
        return traces.Length < 2 ? traces : [.. Enumerable.Range(0, Columns + 1)
            .Select(k => double.Lerp(traces[0].Offset!.Value, traces[^1].Offset!.Value, (double)k / Columns))
            .Select(offset => traces.MinBy(trace => Math.Abs(trace.Offset!.Value - offset))! with { Offset = offset })];
    }
}
