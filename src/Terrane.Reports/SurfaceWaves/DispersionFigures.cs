using Terrane.Earth;
using Terrane.SurfaceWaves;

namespace Terrane.Reports;

/// <summary>Dispersion curves, and layered models.</summary>
internal static class DispersionFigures
{
    /// <summary>
    /// One panel for each wave type: phase velocity solid and group velocity dashed, a colour for each mode or record.
    /// </summary>
    public static Figure Curves(IReadOnlyList<DispersionCurve> curves, Unit velocity)
    {
        const int MostLabels = 10;
        var waves = curves.Where(curve => curve.Points.Count > 0).GroupBy(curve => curve.Mode.Wave).ToList();
        var figure = new Figure(Math.Max(1, waves.Count));
        foreach (var wave in waves)
        {
            double[] periods = [.. wave.SelectMany(curve => curve.Periods())];
            bool byFrequency = periods.Max() <= 1, hasBoth = wave.DistinctBy(curve => curve.Kind).Count() > 1;
            string title = hasBoth ? $"{wave.Key} waves: phase (solid) and group (dashed)" : $"{wave.Key} waves";
            string quantity = hasBoth ? "Velocity" : $"{wave.First().Kind} velocity";
            var panel = figure.Add(byFrequency ? "Frequency (Hz)" : "Period (s)", $"{quantity} ({velocity.Symbol})", title);
            (panel.X.IsLog, panel.Height) = (periods.Max() > 8 * periods.Min(), 340);
            panel.LegendCorner = byFrequency ? Corner.UpperRight : Corner.LowerRight;
            var series = wave.GroupBy(curve => (curve.Record, curve.Mode)).ToList();
            foreach (var (index, branch) in series.Index())
            {
                string? label = series.Count > MostLabels
                    ? null : $"{branch.Key.Record} mode {Numbers.Count(branch.Key.Mode.Number)}".Trim();
                foreach (var curve in branch)
                {
                    double[] x = [.. curve.Points.Select(point => byFrequency ? point.Frequency : point.Period)];
                    double[] y = [.. curve.Points.Select(point => velocity.FromSi(point.Velocity))];
                    bool isDashed = hasBoth && curve.Kind == VelocityKind.Group;
                    panel.Line(x, y, Ink.Series(index), dashed: isDashed, label: isDashed ? null : label);
                    if (x.Length < 15)
                        panel.Points(x, y, Ink.Series(index), 5);
                }
            }
        }

        return figure;
    }

    /// <summary>
    /// A value for each layer as a staircase, with the half-space drawn down to <paramref name="bottom"/>. All is SI.
    /// </summary>
    public static Polyline Steps(IReadOnlyList<ElasticLayer> layers, Func<int, double> value, double bottom, Unit length)
    {
        List<double> values = [], depths = [];
        double top = 0;
        for (int i = 0; i < layers.Count; top += layers[i++].Thickness)
        {
            values.AddRange([value(i), value(i)]);
            depths.AddRange(
                [length.FromSi(top), length.FromSi(i < layers.Count - 1 ? top + layers[i].Thickness : Math.Max(top, bottom))]);
        }

        return new(values, depths);
    }
}
