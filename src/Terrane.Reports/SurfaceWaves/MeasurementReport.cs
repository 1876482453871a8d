using Terrane.Earth;
using Terrane.SurfaceWaves;

namespace Terrane.Reports;

/// <summary>The report and figures of frequency-time analysis.</summary>
internal static class MeasurementReport
{
    private const int MostPathsDrawn = 20_000, VelocitySteps = 160;

    public static void AddMeasurements(
        this Report report, IReadOnlyList<MeasuredCurve> curves, ClusteredPaths paths, MeasureSettings settings, int diagrams)
    {
        report.Title = "Surface-wave dispersion measurements";
        var measured = curves.Where(curve => curve.Objection is null).ToList();
        if (curves.Count > 0)
            report.KeyFigure("Curves", Numbers.Count(measured.Count), $"from {Numbers.Count(curves.Count)} records");
        report.KeyFigure(
            "Path measurements", Numbers.Count(paths.Kept.Count), $"{Numbers.Count(paths.Outliers.Count)} outliers rejected");
        if (paths.Kept.Count > 0)
        {
            report.KeyFigure(
                "Periods", $"{Numbers.Short(paths.Scatter.Min(row => row.Key.Period))} to "
                + $"{Numbers.Short(paths.Scatter.Max(row => row.Key.Period))} s");
            report.Section("Paths")
                .Figure("paths", "The paths that were kept, from dots to triangles. Coastlines: Natural Earth.", () =>
                    PathMap(paths.Kept))
                .Figure("curves", "Every measurement, with the curves of one period set side by side.", () =>
                Velocities(paths.Kept, paths.Outliers));
        }

        if (paths.Scatter.FindAll(row => row.Clusters > 0) is [_, ..] scatter)
        {
            report.Section("Errors").Figure(
                "errors", "The RMS scatter within clusters of similar paths, which is the error of a measurement.",
                () => ByPeriod("Cluster RMS (m/s)", scatter.Select(row => (row.Key, row.Rms))));
        }

        // Records that gave no curve go first, since they are the ones to look at.
        var drawn = curves.Index().Where(entry => entry.Item.Train.Trace.Length > 1)
            .OrderBy(entry => entry.Item.Objection is null).Take(diagrams);
        var section = curves.Count > 0 && diagrams > 0 ? report.Section("Frequency-time diagrams").Paragraph(
            "Each filter's envelope is scaled to its own peak. Points are at their instantaneous periods, so they leave the "
            + "ridge where the spectrum is steep. To the right of the dashed line the path is too short.") : null;
        foreach (var (index, curve) in drawn)
        {
            section?.Figure(
                FormattableString.Invariant($"diagram-{index + 1:D3}"),
                $"{curve.Train.Name}: {curve.Train.Wave} waves at {Numbers.Short(curve.Train.Distance / 1000)} km; "
                + (curve.Objection
                ?? (curve.IsUsers
                ? "the curve is the user's" : $"signal-to-noise ratio up to {Numbers.Short(curve.Snr.Max(), 2)}")) + ".",
                () => Diagram(curve, settings));
        }
    }

    /// <summary>A line against period for each kind of curve.</summary>
    public static Figure ByPeriod(string label, IEnumerable<(WavePeriod Key, double Value)> values)
    {
        var figure = new Figure(1, Figure.HalfWidth);
        var panel = figure.Add("Period (s)", label);
        (panel.X.IsLog, panel.Y.Min, panel.LegendCorner) = (true, 0, Corner.LowerLeft);
        foreach (var curve in values.GroupBy(row => row.Key.Curve))
        {
            double[] x = [.. curve.Select(row => row.Key.Period)], y = [.. curve.Select(row => row.Value)];
            panel.Line(x, y, InkOf(curve.First().Key), label: curve.Key).Points(x, y, InkOf(curve.First().Key), 5);
        }

        return figure;
    }

    public static SkiaSharp.SKColor InkOf(WavePeriod key) => Ink.Series(2 * (int)key.Wave + (int)key.Kind);

    public static Figure PathMap(IReadOnlyList<PathVelocity> paths, float width = Figure.HalfWidth)
    {
        var routes = paths.DistinctBy(path => path.Route).ToList();
        int stride = routes.Count / MostPathsDrawn + 1;
        var tracks = routes.Where((_, i) => i % stride == 0).Select(path => path.Track(Math.Min(2, path.Arc / 4)).ToList())
            .ToList();
        var figure = new Figure(1, width);
        GeoPoint[] extent = [.. tracks.SelectMany(track => track.Where((_, i) => i % 4 == 0).Append(track[^1]))];
        double size = routes.Count > 500 ? 4 : 8;
        figure.AddMap(MapView.Around(extent))
            .Lines(tracks, Ink.Blue.Faded(Math.Clamp(8 / Math.Sqrt(tracks.Sum(track => track.Count / 5.0)), 0.03, 0.8)))
            .Points(routes.Select(path => path.Source).Distinct(), Ink.Red, 0.7 * size)
            .Symbols(routes.Select(path => path.Receiver).Distinct(), Symbol.Triangle, Ink.Yellow, size);
        return figure;
    }

    private static Figure Velocities(List<PathVelocity> kept, List<PathVelocity> outliers)
    {
        var figure = new Figure(1, Figure.HalfWidth);
        var panel = figure.Add("Period (s)", "Velocity (km/s)");
        (panel.X.IsLog, panel.LegendCorner) = (true, Corner.UpperLeft);
        var curves = kept.GroupBy(path => (path.Wave, path.Kind)).ToList();
        var places = curves.Select(curve => curve.Key).ToList();

        // Room for the legend, above the short periods.
        var (slowest, fastest) = (kept.Min(path => path.Velocity) / 1000, kept.Max(path => path.Velocity) / 1000);
        panel.Include([kept[0].Period], [fastest + 0.06 * curves.Count * (fastest - slowest)]);

        double Beside(PathVelocity path) =>
            path.Period * (1 + 0.025 * (Math.Max(0, places.IndexOf((path.Wave, path.Kind))) - (places.Count - 1) / 2.0));
        foreach (var curve in curves)
        {
            var key = curve.First().Key;
            panel.Points(curve.Select(Beside), curve.Select(path => path.Velocity / 1000), InkOf(key).Faded(0.6), 3, key.Curve);
        }

        if (outliers.Count > 0)
            panel.Points(outliers.Select(Beside), outliers.Select(path => path.Velocity / 1000), Ink.Black, 3, "Outliers");
        return figure;
    }

    private static Figure Diagram(MeasuredCurve measured, MeasureSettings settings)
    {
        var (train, points) = (measured.Train, measured.Curve.Points);
        var bank = new FilterBank(train, settings);
        var figure = new Figure(1, Figure.HalfWidth);
        var panel = figure.Add("Period (s)", "Group velocity (km/s)", train.Name);
        int[] filters = [.. Enumerable.Range(0, bank.Periods.Length)
            .Where(i => points.Count == 0
            || (bank.Periods[i] > points[0].Period / 2.5 && bank.Periods[i] < 2 * points[^1].Period))];
        if (filters.Length < 2)
            return figure;

        var (slowest, fastest) = settings.VelocityRange(train.Distance);
        fastest = points.Count > 0 ? Math.Min(fastest, 1.8 * points.Max(point => point.Velocity)) : fastest;
        var velocities = Axis.Even(slowest, fastest, VelocitySteps).Nodes;
        double[] periods = [.. filters.Select(i => bank.Periods[i])];
        double[][] envelopes =
            [.. filters.Select(i => bank.Envelope(bank.Spectrum, i, velocities.Select(velocity => train.Distance / velocity)))];
        panel.X.IsLog = true;
        panel.Limits(periods[0], periods[^1], slowest / 1000, fastest / 1000)
            .Raster(GridField.Of(periods, velocities.Select(velocity => velocity / 1000), (i, j) => envelopes[i][j]),
            new(ColourMap.Sequential, 0, 1, "Envelope"))
            .Line(velocities.Select(velocity => train.Distance / velocity / Math.Max(settings.MinWavelengths, 0.01)),
            velocities.Select(velocity => velocity / 1000), Ink.White, 1, dashed: true)
            .Points(points.Select(point => point.Period), points.Select(point => point.Velocity / 1000), measured.IsUsers
            ? Ink.Red : Ink.Black, 3);
        return figure;
    }
}
