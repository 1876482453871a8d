using Terrane.Numerics;
using Terrane.SurfaceWaves;

namespace Terrane.Reports;

/// <summary>Dispersion maps in percent on one scale, and their resolution against period.</summary>
internal static class MapAnomalyFigures
{
    /// <summary>The usual contour of path density, as a part of a map's median.</summary>
    private const double Sparse = 0.25;

    /// <summary>Each map in percent of its reference, or of its mean if it has none.</summary>
    /// <param name="maps">They share one colour scale.</param>
    /// <param name="outline">A field and its level in SI; by default a quarter of the median path density.</param>
    public static Figure Percent(IReadOnlyList<VelocityMap> maps, (MapField Field, double Level)? outline = null)
    {
        var anomalies = maps.Select(map => map.Covered(Anomaly(map))).ToList();
        var view = RasterMaps.ViewOf(anomalies[0]);
        var scale = ColourScale.Symmetric(anomalies.SelectMany(anomaly => anomaly.Known), "Velocity anomaly (%)", 0.005);
        var figure = new Figure(Math.Min(maps.Count, view.IsGlobal || maps.Count == 4 ? 2 : 3)) { ColourBar = scale };
        foreach (var (map, anomaly) in maps.Zip(anomalies))
        {
            var panel = figure.AddRaster(view, anomaly, scale, map.Key.ToString());
            var (field, level) = outline ?? (MapField.PathDensity, double.NaN);
            if (!map.Fields.TryGetValue(field, out var measure))
                continue;
            if (outline is null)
            {
                level = Math.Max(1, Nice.Digits(Sparse * Statistics.Median(map.Covered(measure).Known), 1));
                panel.Panel.Title += $"; {Numbers.Short(level)} {(level == 1 ? "path" : "paths")}";
            }

            panel.Contours(measure.ToField(), [level], Ink.Black, labelled: false);
        }

        return figure;
    }

    /// <summary>The median width of each map's resolution cones, in a band from the 10th to the 90th percentile.</summary>
    public static Figure Resolution(IReadOnlyList<VelocityMap> maps)
    {
        var figure = new Figure(width: 600);
        var panel = figure.Add("Period (s)", "Resolution: base of the cone (km)");
        (panel.X.IsLog, panel.LegendCorner) = (maps.Max(map => map.Period) > 8 * maps.Min(map => map.Period), Corner.UpperLeft);
        panel.Y.Include(0, flush: true);
        foreach (var curve in maps.OrderBy(map => map.Key).GroupBy(map => map.Key.Curve))
        {
            double[] periods = [.. curve.Select(map => map.Period)];
            Polyline Quantile(double part) => new(periods, [.. curve.Select(map =>
                Statistics.Quantile(map.Covered(map.Fields[MapField.Resolution]).Known, part) / 1000)]);
            var ink = MeasurementReport.InkOf(curve.First().Key);
            panel.Band(Quantile(0.1), Quantile(0.9), ink.Faded(0.12)).Lines([Quantile(0.5)], ink, 1.6, label: curve.Key)
                .Points(periods, Quantile(0.5).Y, ink, 4);
        }

        return figure;
    }

    /// <summary>In percent.</summary>
    public static GeoRaster Anomaly(VelocityMap map)
    {
        double mean = map.Covered(map.Velocity).Known.DefaultIfEmpty(double.NaN).Average();
        var reference = map.Fields.GetValueOrDefault(MapField.Reference) ?? map.Velocity.Select(_ => mean);
        return map.Velocity.Zip(reference, (velocity, usual) => 100 * (velocity / usual - 1));
    }
}
