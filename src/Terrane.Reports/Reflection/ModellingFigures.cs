using Terrane.Synthetics;
using Terrane.Waveforms;

namespace Terrane.Reports;

/// <summary>Figures of a modelled survey.</summary>
internal static class ModellingFigures
{
    /// <summary>More curves than this hide the traces.</summary>
    private const int MostEvents = 7;

    /// <summary>The velocities, with the sources and the receivers of one shot.</summary>
    public static Figure Model(AcousticModel model, Survey survey, ModelBox box, Shot shown)
    {
        double margin = 0.1 * (box.Bottom - box.Top), top = model.FreeSurface ?? box.Top - margin, bottom = box.Bottom + margin;
        double[] xs = [.. Enumerable.Range(0, 801).Select(i => double.Lerp(box.Left, box.Right, i / 800.0))];
        double[] zs = [.. Enumerable.Range(0, 301).Select(j => double.Lerp(top, bottom, j / 300.0))];
        var field = GridField.Of(xs, zs, (i, j) => model.At(xs[i], zs[j]).Velocity);
        var scale = ColourScale.Spanning(ColourMap.Velocity, field.Known, "Velocity (m/s)");
        Shot[] sources = [.. survey.Shots.Where((_, k) => k % (survey.Shots.Count / 60 + 1) == 0)];

        var figure = new Figure();
        var panel = figure.Add("Distance (m)", "Depth (m)").DepthDown().ToScale().Raster(field, scale, smooth: false);
        double[] receivers = [.. shown.Receivers.Where((_, k) => k % (shown.Receivers.Length / 50 + 1) == 0)];
        if (!survey.IsZeroOffset)
            panel.Symbols(
                receivers, receivers.Select(_ => survey.ReceiverDepth), Symbol.Triangle, Ink.White, 6, "One shot's spread");
        panel.Symbols(
            sources.Select(shot => shot.Source), sources.Select(_ => survey.SourceDepth), Symbol.Star, Ink.Yellow, 7, "Sources");
        (panel.LegendCorner, panel.Height) = (Corner.LowerRight, 360);
        return figure;
    }

    /// <summary>Traces as modelled, and again with the ray-traced times of their clearest events.</summary>
    /// <param name="traces">One shot, or a zero-offset line.</param>
    /// <param name="events">Each with the place of its trace in <paramref name="traces"/>.</param>
    /// <param name="title">Over the first panel.</param>
    /// <param name="axis">What the traces are set out along.</param>
    public static Figure Labelled(
        IReadOnlyList<Trace> traces, IReadOnlyList<(int Trace, RayEvent Event)> events, string title, TraceAxis axis)
    {
        // A line source's pulse falls as the root of time, and the direct wave would otherwise set the scale.
        Trace[] gained = [.. traces.Select(trace => trace with
        {
            Samples = [.. trace.Samples.Select((sample, i) => sample * (float)Math.Max(0, trace.TimeOf(i)))],
        })];
        var display = new TraceDisplay { Axis = axis, Style = TraceStyle.Image, TrueAmplitude = true, Gain = 3 };
        var figure = new Figure(events.Count == 0 ? 1 : 2);
        figure.AddGather(gained, title, display).Panel.Height = 440;
        if (events.Count == 0)
            return figure;

        var drawn = figure.AddGather(gained, "Events", display with { Gain = 1.5 });
        (drawn.Panel.Height, drawn.Panel.LegendCorner) = (440, Corner.LowerLeft);
        var clearest = events.GroupBy(found => found.Event.Name).Where(group => group.Count() >= traces.Count / 10)
            .OrderBy(group => group.First().Event.Kind > EventKind.Primary)
            .ThenByDescending(group => group.Average(found => Math.Abs(found.Event.Strength)) * group.Count()).Take(MostEvents);
        foreach (var (k, group) in clearest.Index())
        {
            double[] x = [.. group.Select(found => drawn.X(gained[found.Trace]))],
                y = [.. group.Select(found => drawn.Y(gained[found.Trace], found.Event.Time))];
            drawn.Panel.Points(x, y, Ink.Series(k), 2.2);
            drawn.Panel.Line([], [], Ink.Series(k), 2, label: group.Key);
        }

        return figure;
    }
}
