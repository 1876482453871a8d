using Terrane.Earth;
using Terrane.Numerics;
using Terrane.SurfaceWaves;

namespace Terrane.Reports;

/// <summary>The report of great-circle tomography.</summary>
internal static class DispersionMapReport
{
    private const int MapsInFigure = 12;

    /// <param name="report">It gains key figures and sections.</param>
    /// <param name="result">The maps.</param>
    /// <param name="unit">Of velocity.</param>
    /// <param name="appraised">How many maps get figures of coverage and resolution.</param>
    public static void AddMaps(this Report report, DispersionMaps result, Unit unit, int appraised)
    {
        var maps = result.Maps;
        string Speed(double velocity) => $"{Numbers.Short(unit.FromSi(velocity))} {unit.Symbol}";
        report.Title = "Surface-wave maps";
        report.KeyFigure(
            "Maps", Numbers.Count(maps.Count), $"from {Numbers.Count(maps.Sum(map => map.Fit!.Paths.Count))} measurements")
            .KeyFigure("RMS residual", Speed(result.Overall(fit => fit.Rms)),
            $"from {Speed(result.Overall(fit => fit.StartRms))}")
            .KeyFigure("On left-out paths", Speed(result.Overall(fit => fit.Chosen.Rms)),
            $"from {Speed(result.Overall(fit => fit.ReferenceRms))}");
        if (maps[0].Fields.ContainsKey(MapField.Resolution))
            report.KeyFigure("Resolution", $"{Numbers.Short(Resolution(maps) / 1000, 2)} km", "median base of the cone");

        var section = report.Section("Maps").Paragraph("Maps are blank where no paths come near. Coastlines: Natural Earth.");
        foreach (var (index, some) in maps.GroupBy(map => map.Key.Curve).SelectMany(curve => curve.Chunk(MapsInFigure)).Index())
        {
            section.Figure(FormattableString.Invariant($"maps-{index + 1}"), $"{some[0].Key.Curve} velocity.", () =>
                DispersionMapFigures.Velocities(some, unit));
            VelocityMap[] few = [.. Statistics.Selection(some, 6)];
            section.Figure(
                FormattableString.Invariant($"percent-{index + 1}"),
                "In percent of the reference, on one scale. The line is where the path density falls to the number in the title.",
                () => MapAnomalyFigures.Percent(few));
            if (few.All(map => map.Fields.ContainsKey(MapField.Low)))
            {
                section.Figure(
                    FormattableString.Invariant($"range-{index + 1}"),
                    "Half the width of the 90% range. It holds what smoothing hides, and widens where paths are few.",
                    () => DispersionMapFigures.Ranges(few));
            }
        }

        if (maps.DistinctBy(map => map.Period).Count() > 1 && maps[0].Fields.ContainsKey(MapField.Resolution))
        {
            section.Figure(
                "resolution", "The median resolution of each map, in a band from the 10th to the 90th percentile of its nodes.",
                () => MapAnomalyFigures.Resolution(maps));
        }

        section = report.Section("Fit")
            .Figure("residuals", "Residuals of all paths.", () => DispersionMapFigures.Residuals(maps));
        if (maps.Count > 1)
            section.Figure("misfit", "Misfit by period.", () =>
                MeasurementReport.ByPeriod("RMS residual (m/s)", maps.Select(map => (map.Key, map.Fit!.Rms))));
        section.Figure("paths", "The paths of the map that has most, from dots to triangles.", () =>
            MeasurementReport.PathMap(maps.MaxBy(map => map.Fit!.Paths.Count)!.Fit!.Paths))
            .Table(
                "RMS residuals in m/s: of the reference, of the map, and of maps made without the paths that they are tested on.",
                ["Map", "Paths", "Reference", "Map", "Left out", "α", "β", "σ (°)"],
                maps.Select(map => map.Fit!).Select(fit => (IReadOnlyList<string>)
                [
                    fit.Paths[0].Key.ToString(), Numbers.Count(fit.Paths.Count),
                    .. new[] { fit.StartRms, fit.Rms, fit.Chosen.Rms }.Select(value => Numbers.Short(value)),
                    .. new[] { fit.Chosen.Alpha, fit.Chosen.Beta, fit.Sigma }.Select(value =>
                        fit.IsEstimated ? "" : Numbers.Short(value)),
                ]));

        int count = Math.Min(appraised, maps.Count);
        foreach (var map in Enumerable.Range(0, count).Select(k => maps[(2 * k + 1) * maps.Count / (2 * count)]))
        {
            string name = Formats.MapFile.NameOf(map.Key);
            section = report.Section($"Resolution: {map.Key}").Figure(
                $"coverage-{name}",
                "Paths across a square of one spacing; the evenness of their azimuths; the base of the cone that fits "
                + "each node's resolution kernel; and the weights that were tried.", () => DispersionMapFigures.Coverage(map));
            if (map.Fit!.Checkerboards.Count > 0)
                section.Figure($"checkerboard-{name}", "Checkerboards, with noise like the residuals.", () =>
                    DispersionMapFigures.Checkerboards(map));
        }
    }

    /// <summary>The RMS of one RMS figure over all maps, each counting as its number of paths.</summary>
    public static double Overall(this DispersionMaps result, Func<MapFit, double> rms) =>
        Statistics.Rms(result.Maps.SelectMany(map => Enumerable.Repeat(rms(map.Fit!), map.Fit!.Paths.Count)));

    private static double Resolution(IEnumerable<VelocityMap> maps) =>
        Statistics.Median(maps.SelectMany(map => map.Fields[MapField.Resolution].Known));
}
