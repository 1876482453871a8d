using SkiaSharp;
using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Teleseismic;
using Terrane.Waveforms;

namespace Terrane.Reports;

/// <summary>The figures of an adaptive stacking.</summary>
internal static class StackFigures
{
    /// <summary>Traces beyond this many are thinned out in a section, though never the flagged or reversed ones.</summary>
    private const int MostTraces = 48;

    private const int MostStationPanels = 12;

    /// <summary>
    /// One event's traces as recorded, lined up by the model, and lined up by stacking, with the stacks beneath.
    /// </summary>
    public static Figure Traces(StackedEvent stacked)
    {
        var all = stacked.Residuals.OrderBy(residual => residual.Recording.Path?.Distance ?? 0).ToList();
        int stride = (all.Count + MostTraces - 1) / MostTraces;
        var shown = all.Where((residual, index) => index % stride == 0 || residual.IsReversed || residual.Flag != TraceFault.None)
            .ToList();
        var (from, to) = (stacked.Linear.Delay, stacked.Linear.End);
        string lined = stacked.Event.IsTimed ? "Time after the prediction (s)" : "Lined-up time (s)";
        var (rawLabel, moveout) = Moveout(stacked);

        // The stacks lie below the traces, and are drawn larger among many.
        double size = Math.Clamp(shown.Count / 20.0, 0.5, 1.5), linearRow = shown.Count - 0.5 + 1.5 * size;
        double lastRow = linearRow + 2.6 * size;
        var figure = new Figure(3);
        Section(figure.Add(rawLabel, "", "Before alignment"), residual => (moveout(residual), 1));
        Section(figure.Add(lined, "", "Aligned by the model"), _ => (0, 1));
        Section(figure.Add(lined, "", "After stacking"), residual => (-residual.Shift, residual.IsReversed ? -1 : 1));
        figure.Panels[0].Y.Marks = [.. shown.Select((residual, row) => ((double)row, Shortened(residual.Station)))];
        figure.Panels[2].Y.Marks = [(linearRow, "linear"), (lastRow, "quadratic")];
        figure.Panels[2]
            .Lines([Wiggle(stacked.Linear, 0, linearRow, size), Wiggle(stacked.Quadratic, 0, lastRow, 1.4 * size)], Ink.Green,
                1.4);
        foreach (var panel in figure.Panels.Skip(1))
            panel.VerticalLine(stacked.Window.Start).VerticalLine(stacked.Window.End).X.Range(from, to);
        return figure;

        void Section(Panel panel, Func<StationResidual, (double Shift, int Sign)> placing)
        {
            (panel.HasGrid, panel.Height, panel.Y.Marks) = (false, Math.Max(260, 13 * (shown.Count + 6)), []);
            panel.DepthDown().Y.Range(-1.5, lastRow + size / 2);
            foreach (var (row, residual) in shown.Index())
            {
                var (shift, sign) = placing(residual);
                var part = residual.Recording.Trace.Trim(from - 3 * Math.Abs(residual.Shift), to + 3 * Math.Abs(residual.Shift));
                panel.Lines([Wiggle(part, shift, row, sign * (shown.Count > 10 ? 1.1 : 0.6))], ColourOf(residual), 0.8);
            }
        }
    }

    /// <summary>The traces of tcas files as their own shifts line them up, a panel for each.</summary>
    public static Figure LinedUp(IReadOnlyList<LinedUpEvent> events)
    {
        var figure = new Figure();
        foreach (var (file, _, phase, traces) in events)
        {
            var panel = figure.Add("Lined-up time (s)", "", $"{file}: {phase}").DepthDown();
            (panel.HasGrid, panel.Height) = (false, Math.Clamp(13 * traces.Count, 200, 2400));
            panel.Y.Marks = traces.Count <= 200
                ? [.. traces.Select((trace, row) => ((double)row, Shortened(trace.Id!.Station)))] : null;
            panel.Lines(traces.Select((trace, row) => Wiggle(trace, 0, row, 0.8)), Ink.Black);
        }

        return figure;
    }

    /// <summary>One event's residuals at its stations.</summary>
    public static Figure EventMap(StackedEvent stacked)
    {
        var placed = stacked.Residuals.Where(residual => residual.Recording.Path is not null).ToList();
        var figure = ResidualMap(
            [.. placed.Select(residual => (residual.Station, residual.Recording.Path!.Point,
                residual.Flag == TraceFault.None ? residual.Residual : double.NaN))],
            "Residual (s)");
        var centre = GeoPoint.Centre([.. placed.Select(residual => residual.Recording.Path!.Point)]);
        var middle = placed.MinBy(residual => residual.Recording.Path!.Point.DistanceTo(centre))!.Recording.Path!;
        figure.Panels[0].Title = FormattableString.Invariant(
            $"Back azimuth {middle.BackAzimuth:F0}°, distance {middle.Distance:F0}°");
        return figure;
    }

    /// <summary>Each station's mean residual over all events.</summary>
    public static Figure MeanMap(StackResult result) => ResidualMap(
        [.. result.Stations.Where(station => station.Site is not null)
            .Select(station => (station.Name, PointOf(station), station.MeanResidual))],
        "Mean residual (s)");

    /// <summary>The events on the globe, and their paths to the array.</summary>
    public static Figure Events(StackResult result)
    {
        GeoPoint[] events =
            [.. result.Events.Select(stacked => new GeoPoint(stacked.Event.Origin.Latitude, stacked.Event.Origin.Longitude))];
        var array = GeoPoint.Centre([.. result.Stations.Where(station => station.Site is not null).Select(PointOf)]);
        var figure = new Figure(width: 700);
        figure.AddMap(MapView.Global(array.Longitude))
            .Paths(events.Select(point => (point, array)), Ink.Grey)
            .Symbols(events, Symbol.Star, Ink.Orange, 10)
            .Symbols([array], Symbol.Triangle, Ink.Blue, 10);
        return figure;
    }

    /// <summary>Every good residual against the direction that its wave came from, coloured by distance.</summary>
    public static Figure BackAzimuths(StackResult result)
    {
        var good = result.Events.SelectMany(stacked => stacked.Good).Where(residual => residual.Recording.Path is not null)
            .ToList();
        var figure = new Figure(width: 700);
        double[] distances = [.. good.Select(residual => residual.Recording.Path!.Distance)];
        AzimuthPanel(figure, null, wholeCircle: result.Events.Count > 1).Points(
            good.Select(residual => residual.Recording.Path!.BackAzimuth), good.Select(residual => residual.Residual), distances,
            ColourScale.Spanning(ColourMap.Sequential, distances, "Distance (°)"), good.Count > 1000 ? 3 : 5);
        return figure;
    }

    /// <summary>The same for each of the stations that recorded most events.</summary>
    public static Figure StationBackAzimuths(StackResult result)
    {
        var stations = result.Stations.Where(station => station.Site is not null && station.Good.Count > 0)
            .OrderByDescending(station => station.Good.Count).Take(MostStationPanels).ToList();
        double reach = 1.1 * stations.SelectMany(station => station.Good)
            .Max(residual => Math.Abs(residual.Residual) + residual.Error);
        var figure = new Figure(3);
        foreach (var station in stations)
        {
            var good = station.Good.Where(residual => residual.Recording.Path is not null).ToList();
            double[] x = [.. good.Select(residual => residual.Recording.Path!.BackAzimuth)],
            y = [.. good.Select(residual => residual.Residual)];
            var panel = AzimuthPanel(figure, station.Name, wholeCircle: true);
            panel.ErrorBars(x, y, good.Select(residual => residual.Error), Ink.Grey).Points(x, y, Ink.Blue, 5)
                .Y.Range(-reach, reach);
            panel.Height = 130;
        }

        return figure;
    }

    private static Panel AzimuthPanel(Figure figure, string? title, bool wholeCircle)
    {
        var panel = figure.Add("Back azimuth (°)", "Residual (s)", title).HorizontalLine(0);
        if (wholeCircle)
        {
            panel.X.Range(0, 360);
            panel.X.Marks = [(0, "0"), (90, "90"), (180, "180"), (270, "270"), (360, "360")];
        }

        return panel;
    }

    private static Figure ResidualMap(List<(string Name, GeoPoint Point, double Value)> stations, string label)
    {
        var scale = ColourScale.Symmetric(stations.Select(station => station.Value), label, 0.02, ColourMap.Diverging.Reversed());
        var figure = new Figure(width: 700);
        var map = figure.AddMap(MapView.Around([.. stations.Select(station => station.Point)]));
        var known = stations.FindAll(station => !double.IsNaN(station.Value));
        map.Symbols(known.Select(station => station.Point), Symbol.Circle,
            index => (scale[known[index].Value], known.Count > 60 ? 9 : 13));
        map.Symbols(stations.Except(known).Select(station => station.Point), Symbol.Diamond, Ink.Grey, 6);
        foreach (var station in stations.Count <= 30 ? stations : stations.Except(known))
            map.Text(station.Name, station.Point, new(9.5f) { HasHalo = true }, down: -13);
        (map.Panel.ColourBar, map.Panel.Height) = (scale, 480);
        return figure;
    }

    /// <summary>
    /// What puts the model's moveout back. A tcas file cut about each arrival has none, unless its stations are known.
    /// </summary>
    private static (string Label, Func<StationResidual, double> Shift) Moveout(StackedEvent stacked)
    {
        if (stacked.Event.IsTimed)
            return ("Time after the origin (s)", residual => residual.Recording.Path!.Time);
        if (stacked.Residuals.Any(residual => residual.Recording.Path is null))
            return ("Time in the file (s)", residual => -residual.Recording.Trace.Delay);

        double usual = Statistics.Median(stacked.Residuals.Select(residual => residual.Recording.Path!.Time));
        return ("Time (s)", residual => residual.Recording.Path!.Time - usual);
    }

    /// <summary>Positive up, on an axis that runs down.</summary>
    private static Polyline Wiggle(Trace trace, double shift, double row, double height)
    {
        double scale = height / Math.Max(trace.Peak(), 1e-20);
        return new([.. trace.Samples.Select((_, i) => trace.TimeOf(i) + shift)],
            [.. trace.Samples.Select(sample => row - scale * sample)]);
    }

    private static SKColor ColourOf(StationResidual residual) =>
        residual.Flag != TraceFault.None ? Ink.Red : residual.IsReversed ? Ink.Blue : Ink.Black;

    private static string Shortened(string name) => name.Length <= 10 ? name : name[..9] + "…";

    private static GeoPoint PointOf(StationSummary station) => new(station.Site!.Latitude, station.Site.Longitude);
}
