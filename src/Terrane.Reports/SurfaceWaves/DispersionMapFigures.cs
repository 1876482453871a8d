using Terrane.Earth;
using Terrane.SurfaceWaves;

namespace Terrane.Reports;

/// <summary>Figures of phase- and group-velocity maps.</summary>
internal static class DispersionMapFigures
{
    /// <summary>About this many bars of anisotropy span a map.</summary>
    private const double BarsAcross = 28;

    public static Figure Velocities(IReadOnlyList<VelocityMap> maps, Unit unit)
    {
        var view = RasterMaps.ViewOf(maps[0].Covered(maps[0].Velocity));
        var figure = new Figure(Math.Min(maps.Count, view.IsGlobal || maps.Count == 4 ? 2 : 3));
        foreach (var map in maps)
        {
            var known = map.Covered(map.Velocity).Known.Select(unit.FromSi);
            var scale = ColourScale.Spanning(
                ColourMap.Velocity, known, maps.Count > 1 ? unit.Symbol : $"Velocity ({unit.Symbol})", 0.005);
            var panel = figure.AddRaster(view, map.Velocity, scale, map.Key.ToString(), unit.FromSi(1), Mask(map));
            if (map.Fields.ContainsKey(MapField.FastAxis))
                AddFastAxes(panel, map);
        }

        return figure;
    }

    /// <summary>Half the width of each map's 90% range, in percent, on one scale.</summary>
    public static Figure Ranges(IReadOnlyList<VelocityMap> maps)
    {
        var view = RasterMaps.ViewOf(maps[0].Covered(maps[0].Velocity));
        var widths = maps.Select(map =>
            map.Fields[MapField.High].Zip(map.Fields[MapField.Low], (high, low) => 50 * Math.Log(high / low))).ToList();
        var scale = ColourScale.Spanning(ColourMap.Heat, widths.SelectMany(width => width.Known), "90% range (±%)", 0.005);
        var figure = new Figure(Math.Min(maps.Count, view.IsGlobal || maps.Count == 4 ? 2 : 3)) { ColourBar = scale };
        foreach (var (map, width) in maps.Zip(widths))
            figure.AddRaster(view, width, scale, map.Key.ToString());
        return figure;
    }

    public static Figure Coverage(VelocityMap map)
    {
        var view = RasterMaps.ViewOf(map.Covered(map.Velocity));
        var figure = new Figure(2);
        var density = map.Fields[MapField.PathDensity].Select(paths => Math.Max(paths, 1));
        var paths = map.Covered(density).Known.ToList();
        bool isUneven = Numerics.Statistics.Quantile(paths, 0.998) > 5 * Numerics.Statistics.Median(paths);
        Add("Path density", density, ColourScale.Spanning(ColourMap.Heat, paths, "Paths", 0.002, isLog: isUneven));
        Add("Azimuthal coverage", map.Fields[MapField.AzimuthalCoverage], new(ColourMap.Sequential, 0, 1, "Evenness"));
        if (map.Fields.TryGetValue(MapField.Resolution, out var widths))
        {
            var kilometres = widths.Select(width => width / 1000);
            Add("Resolution", kilometres,
                ColourScale.Spanning(ColourMap.Sequential.Reversed(), map.Covered(kilometres).Known, "Cone base (km)", 0.02));
        }

        var fit = map.Fit!;
        var trials = figure.Add(
            fit.IsEstimated ? "Weight of smoothness, over this map's" : "Smoothing α", "Left-out RMS (m/s)", "Cross-validation");
        (trials.X.IsLog, trials.Height) = (true, view.IsGlobal ? 170 : null);
        trials.Points(fit.Trials.Select(trial => trial.Alpha), fit.Trials.Select(trial => trial.Rms), Ink.Blue, 5)
            .Symbols([fit.Chosen.Alpha], [fit.Chosen.Rms], Symbol.Star, Ink.Yellow, 13)
            .Note($"Reference: {Numbers.Short(fit.ReferenceRms)} m/s");
        return figure;

        void Add(string title, GeoRaster raster, ColourScale scale) =>
            figure.AddRaster(view, raster, scale, title, mask: Mask(map));
    }

    public static Figure Checkerboards(VelocityMap map)
    {
        var view = RasterMaps.ViewOf(map.Covered(map.Velocity));
        var scale = ColourScale.Symmetric(
            map.Fit!.Checkerboards.SelectMany(board => board.Pattern.Known).Select(part => 100 * part), "Velocity anomaly (%)");
        var figure = new Figure(2) { ColourBar = scale };
        foreach (var (size, pattern, recovered) in map.Fit!.Checkerboards)
        {
            figure.AddRaster(view, pattern, scale, $"Squares of {Numbers.Short(size * GeoPoint.MetresPerDegree / 1000, 2)} km",
                100, Mask(map));
            figure.AddRaster(view, recovered, scale, "Recovered", 100, Mask(map));
        }

        return figure;
    }

    public static Figure Residuals(IReadOnlyList<VelocityMap> maps)
    {
        var figure = new Figure(1, Figure.HalfWidth);
        double[] residuals = [.. maps.SelectMany(map => map.Fit!.Residuals)];
        double reach = Math.Max(1e-3, 4 * Numerics.Statistics.Rms(residuals));
        figure.Add("Observed − predicted (m/s)", "Paths").Histogram(residuals, Ink.Blue, (-reach, reach));
        return figure;
    }

    /// <summary>A map has no error where it has no paths.</summary>
    private static GeoRaster? Mask(VelocityMap map) => map.Fields.GetValueOrDefault(MapField.Error);

    private static void AddFastAxes(MapPanel panel, VelocityMap map)
    {
        var (amplitude, axis) = (map.Covered(map.Fields[MapField.Anisotropy]), map.Fields[MapField.FastAxis]);
        double apart = Math.Max(double.RadiansToDegrees(panel.View.Width) / BarsAcross, axis.Latitudes.MeanSpacing);
        double full = Math.Max(1e-4, Numerics.Statistics.Quantile(amplitude.Known, 0.95));
        List<GeoPoint[]> bars = [];
        for (int row = 0; row < axis.Latitudes.Count; row += (int)Math.Round(apart / axis.Latitudes.MeanSpacing))
        {
            double step = apart / axis.Longitudes.MeanSpacing / Math.Max(double.CosPi(axis.Latitudes[row] / 180), 1e-3);
            for (int column = 0; column < axis.Longitudes.Count; column += (int)Math.Clamp(
                Math.Round(step), 1, axis.Longitudes.Count))
            {
                var centre = new GeoPoint(axis.Latitudes[row], axis.Longitudes[column]);
                double half = 0.5 * apart * Math.Min(amplitude[row, column] / full, 1.5);
                if (half > 0)
                    bars.Add([centre.Travel(axis[row, column], half), centre.Travel(axis[row, column] + 180, half)]);
            }
        }

        panel.Lines(bars, Ink.Black, 1.1).Panel.Title += $"; fast axes meet at {Numbers.Short(100 * full, 2)}%";
    }
}
