using Terrane.Reflection;

namespace Terrane.Reports;

/// <summary>Figures of what belongs to each shot and each receiver station.</summary>
internal static class NearSurfaceFigures
{
    private const string Distance = "Distance along the line (m)";

    /// <summary>The ground, the base of the weathering and the datum, over the statics.</summary>
    public static Figure Refraction(NearSurface found)
    {
        var figure = new Figure();
        double[] along = found.Statics.Stations.Distances().Receivers, ground = found.Heights.Receivers;
        int[] order = [.. Enumerable.Range(0, along.Length).OrderBy(r => along[r])];
        var panel = figure.Add(Distance, "Elevation (m)")
            .Line(order.Select(r => along[r]), order.Select(r => ground[r]), Ink.Black, label: "Ground")
            .HorizontalLine(found.Statics.Datum!.Value, Ink.Grey, "Datum");
        if (found.Thicknesses.Length > 0)
        {
            panel.Line(
                order.Select(r => along[r]), order.Select(r => ground[r] - found.Thicknesses[r]), Ink.Orange, 1,
                    label: "Base of weathering");
        }

        panel.Height = 200;
        return Terms(figure, found.Statics.Stations, found.Statics.Sources, found.Statics.Receivers, 1000, "Static (ms)");
    }

    public static Figure Statics(StationStatics statics) =>
        Terms(new(), statics.Stations, statics.Sources, statics.Receivers, 1000, "Static (ms)");

    public static Figure Amplitudes(SurfaceAmplitudes found) =>
        Terms(new(), found.Stations, found.Sources, found.Receivers, 20 / Math.Log(10), "Strength (dB)");

    /// <summary>The stacking chart, which shows where each shot was recorded, and a map unless the line runs along x.</summary>
    public static Figure Geometry(StationIndex stations)
    {
        var figure = new Figure();
        if (stations.Receivers.Exists(point => point.Y != stations.Receivers[0].Y))
        {
            figure.Add("East (m)", "North (m)", "Map").ToScale()
                .Points(stations.Receivers.Select(point => point.X), stations.Receivers.Select(point => point.Y), Ink.Sky, 4)
                .Points(stations.Sources.Select(shot => shot.Point.X), stations.Sources.Select(shot => shot.Point.Y), Ink.Red, 2)
                .Height = 260;
        }

        var (sources, receivers) = stations.Distances();
        var shown = Numerics.Statistics.Selection(stations.Traces, 40_000).ToList();
        var panel = figure.Add(Distance, "Shot, in the order recorded", "Spreads")
            .Points(shown.Select(trace => receivers[trace.Receiver]), shown.Select(trace => trace.Source + 1.0), Ink.Sky, 1.5,
                label: "Receivers")
            .Points(sources, sources.Select((_, s) => s + 1.0), Ink.Red, 3, label: "Shots");
        (panel.Height, panel.Y.IsInteger) = (260, true);
        return figure;
    }

    private static Figure Terms(Figure figure, StationIndex stations, double[] ofSources, double[] ofReceivers, double scale,
        string label)
    {
        var (sources, receivers) = stations.Distances();
        figure.Add(Distance, label)
            .Points(receivers, ofReceivers.Select(value => scale * value), Ink.Blue, 3, label: "Receivers")
            .Points(sources, ofSources.Select(value => scale * value), Ink.Red, 3, label: "Shots")
            .Height = 200;
        return figure;
    }
}
