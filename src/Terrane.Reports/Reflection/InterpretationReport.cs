using SkiaSharp;
using Terrane.Numerics;
using Terrane.Reflection;

namespace Terrane.Reports;

/// <summary>The figures and tables of an interpreted section.</summary>
/// <param name="result">What to show.</param>
/// <param name="exaggeration">Vertical; by default a round one that suits the page.</param>
internal sealed class InterpretationReport(Interpretation result, double? exaggeration)
{
    private static readonly SKColor[] HorizonInks = [Ink.Yellow, Ink.Sky, Ink.Green, Ink.Orange, Ink.Purple];

    private Section Section => result.Section;

    private double End => Section.Times.End;

    /// <summary>The mean velocity down to the horizons, at which the time sections are to scale.</summary>
    private double Velocity => Nice.Digits(
        result.Horizons is [.., var deepest] ? deepest.Points.Average(point => 2 * point.Depth / point.Time)
            : result.Velocities.RmsAt(0, End / 2), 3);

    public void AddTo(Report report)
    {
        report.Title = "Seismic interpretation";
        report.KeyFigure("Horizons", Numbers.Count(result.Horizons.Count));
        report.KeyFigure("Faults", Numbers.Count(result.Faults.DistinctBy(point => point.Name).Count()));
        if (result.Throws.MaxBy(one => Math.Abs(one.Throw)) is { } largest)
        {
            report.KeyFigure(
                "Largest throw", $"{Numbers.Short(Math.Abs(largest.Throw))} m",
                $"{Numbers.Time(Math.Abs(largest.Step))}, {largest.Fault} at {largest.Horizon}");
        }

        report.Section("Section")
            .Figure("section",
                $"The section without and with its interpretation. It is to scale at {Numbers.Short(Velocity)} m/s.",
                InTime)
            .Figure("discontinuity",
                "Discontinuity: one minus the semblance of neighbouring traces along the dip. Faults are dark.", Breaks)
            .Figure("depth", "The section and its horizons in depth, by the interval velocities.", InDepth);
        AddTables(report.Section("Measurements"));
    }

    private void AddTables(ReportSection section) => section
        .Table(
            "Throws. The error is from the scatter of the picks alone, and an error in velocity changes a throw in proportion.",
            ["Fault", "Horizon", "Distance (m)", "Time (ms)", "Step (ms)", "Throw (m)", "Error (m)", "Down to the", "Matched by"],
            result.Throws.Select(one => new[]
            {
                one.Fault, one.Horizon, Numbers.Short(Section.DistanceAt(one.Index)), Numbers.Short(1000 * one.Time),
                    Numbers.Short(1000 * Math.Abs(one.Step)),
                Numbers.Short(Math.Abs(one.Throw)), Numbers.Short(one.Error, 1), one.Throw > 0 ? "right" : "left",
                one.IsSeeded ? "seeds" : "correlation",
            }))
        .Table(
            "Horizons. The vertical resolution is a quarter wavelength, and the Fresnel radius (v/2)√(t/f) is the "
                + "lateral one before migration.",
            ["Horizon", "Traces", "Time (ms)", "Depth (m)", "90% range (m)", "Frequency (Hz)", "Resolution (m)",
                "Fresnel radius (m)"],
            result.Horizons.Select(horizon => new[]
            {
                horizon.Name, $"{horizon.Points.Count} of {Section.Count}", Numbers.Short(1000 * horizon.Time),
                Numbers.Short(Statistics.Median(horizon.Points.Select(point => point.Depth))),
                $"{Numbers.Short(Statistics.Median(horizon.Points.Select(point => point.Range.Low)))} to "
                    + Numbers.Short(Statistics.Median(horizon.Points.Select(point => point.Range.High))),
                Numbers.Short(horizon.Frequency, 2),
                Numbers.Short(horizon.VerticalResolution, 2), Numbers.Short(horizon.FresnelRadius, 2),
            }))
        .Table(
            "Your zones and channels, in depth.",
            ["Mark", "Kind", "From (m)", "To (m)", "Top (m)", "Bottom (m)", "Area (m²)"],
            from mark in result.Marks
            where mark is { IsWhole: true, Kind: not MarkKind.Slip }
            let size = mark.Measure(Section, result.Velocities)
            select (string[])[mark.Name, mark.Kind.ToString().ToLowerInvariant(),
                .. new[] { size.From, size.To, size.Top, size.Bottom, size.Area }.Select(value => Numbers.Short(value))])
        .Table(
            "Well tops. A positive mis-tie means that the horizon of that name is deeper than the well found it.",
            ["Well", "Top", "Distance (m)", "Off the line (m)", "Depth (m)", "Time (ms)", "Mis-tie (m)"],
            result.Wells.Select(tie => new[]
            {
                tie.Top.Well, tie.Top.Top, Numbers.Short(Section.DistanceAt(tie.Index)), Numbers.Short(Math.Round(tie.Away)),
                    Numbers.Short(tie.Top.Depth),
                Numbers.Short(1000 * tie.Time), Numbers.Short(tie.Mistie, 2),
            }));

    private Figure InTime()
    {
        var figure = new Figure();
        StackPanel.InTime(figure, Section, "Section", Velocity, exaggeration).Amplitudes();
        var drawn = StackPanel.InTime(figure, Section, "Interpretation", Velocity, exaggeration).Amplitudes();
        Annotate(drawn, (_, time) => drawn.Y(time));
        return figure;
    }

    private Figure Breaks()
    {
        const float Full = 0.7f;
        var figure = new Figure();
        StackPanel.InTime(figure, Section, "Discontinuity", Velocity, exaggeration)
            .Image([.. result.Discontinuity.Select(trace =>
                trace with { Samples = Array.ConvertAll(trace.Samples, value => 2 * value / Full - 1) })], 1, ColourMap.Heat)
            .Panel.ColourBar = new(ColourMap.Heat, 0, Full, "1 − semblance");
        return figure;
    }

    private Figure InDepth()
    {
        const int Rows = 1200;
        double deepest = result.Velocities.Functions.Min(function => function.DepthAt(End));
        var conversion = new DepthConversion(result.Velocities, deepest / Rows, deepest);
        var figure = new Figure();
        var drawn = StackPanel.InDepth(
            figure, Section.With([.. Section.Traces.Select(conversion.Apply)]), "Depth section", exaggeration).Amplitudes();
        Annotate(drawn,
            (index, time) => drawn.Y(DepthConversion.SecondsPerMetre * result.Velocities.DepthAt(Section.CdpAt(index), time)));
        return figure;
    }

    private void Annotate(StackPanel drawn, Func<double, double, double> y)
    {
        var panel = drawn.Panel;
        TextStyle label = new(Align: SKTextAlign.Left) { HasHalo = true, IsBold = true };
        foreach (var mark in result.Marks.Where(mark => mark.IsWhole))
        {
            double[] xs = [.. mark.Points.Select(point => drawn.X(Section.IndexOfCdp(point.Cdp)))];
            double[] ys = [.. mark.Points.Select(point => y(Section.IndexOfCdp(point.Cdp), point.Time))];
            var ink = mark.Kind == MarkKind.Zone ? Ink.Orange : Ink.Blue;
            if (mark.Kind == MarkKind.Slip)
                Arrow(panel, xs[0], ys[0], xs[^1], ys[^1]);
            else
                panel.Polygon(xs, ys, ink.Faded(0.3)).Line([.. xs, xs[0]], [.. ys, ys[0]], ink)
                    .Text(mark.Name, xs.Min(), ys.Min(), label, down: -8);
        }

        foreach (var (k, horizon) in result.Horizons.Index())
        {
            panel.Lines(
                Runs(horizon.Points).Select(
                    run => new Polyline([.. run.Select(p => drawn.X(p.Index))], [.. run.Select(p => y(p.Index, p.Time))])),
                HorizonInks[k % HorizonInks.Length], 1.5);

            // Neighbouring horizons are named at different places along the line, so that the names stay apart.
            var named = horizon.Points[k % 3 * horizon.Points.Count / 7];
            panel.Text(horizon.Name, drawn.X(named.Index), y(named.Index, named.Time), label, right: 6, down: -8);
        }

        foreach (var fault in result.Faults.GroupBy(point => point.Name))
        {
            var points = fault.OrderBy(point => point.Time)
                .Select(point => (Index: Section.IndexOfCdp(point.Cdp), point.Time)).ToList();
            string throws = result.Throws.FirstOrDefault(one => one.Fault == fault.Key) is { } top
                ? $": {Numbers.Short(Math.Abs(top.Throw), 2)} m"
                : "";
            panel.Line(points.Select(p => drawn.X(p.Index)), points.Select(p => y(p.Index, p.Time)), Ink.Red, 2)
                .Text(fault.Key + throws, drawn.X(points[0].Index), y(points[0].Index, points[0].Time),
                    label with { Align = SKTextAlign.Center }, down: -9);
        }

        foreach (var well in result.Wells.GroupBy(tie => tie.Top.Well))
        {
            double surface = y(well.First().Index, Section.Times.Delay);
            double[] xs = [.. well.Select(tie => drawn.X(tie.Index))], ys = [.. well.Select(tie => y(tie.Index, tie.Time))];
            panel.Line(xs.Prepend(xs[0]), ys.Prepend(surface), Ink.White, 1.5).Symbols(xs, ys, Symbol.Diamond, Ink.White)
                .Text(well.Key, xs[0], surface, label, 5, 10);
            foreach (var (k, tie) in well.Index())
                panel.Text(tie.Top.Top, xs[k], ys[k], label with { IsBold = false }, right: 8, down: 10);
        }
    }

    /// <summary>
    /// Half an arrowhead, as geologists draw the sense of slip. It is sized in pixels, whatever the exaggeration.
    /// </summary>
    private static void Arrow(Panel panel, double x, double y, double toX, double toY) => panel.Draw(surface =>
    {
        SKPoint tail = new(surface.X(x), surface.Y(y)), head = new(surface.X(toX), surface.Y(toY));
        var (sin, cos) = MathF.SinCos(MathF.Atan2(tail.Y - head.Y, tail.X - head.X) + 0.5f);
        using var pen = Pens.Stroke(Ink.Red, 2, false);
        surface.Canvas.DrawLine(tail, head, pen);
        surface.Canvas.DrawLine(head, head + new SKPoint(10 * cos, 10 * sin), pen);
    });

    /// <summary>The stretches of a horizon between its faults and gaps.</summary>
    private static List<List<HorizonPoint>> Runs(IReadOnlyList<HorizonPoint> points)
    {
        List<List<HorizonPoint>> runs = [];
        foreach (var point in points)
        {
            if (runs is not [.., [.., var last]] || last.Block != point.Block || point.Index - last.Index > 3)
                runs.Add([]);
            runs[^1].Add(point);
        }

        return runs;
    }
}
