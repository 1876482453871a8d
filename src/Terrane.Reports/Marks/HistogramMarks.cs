using ScottPlot;
using SkiaSharp;
using Terrane.Numerics;

namespace Terrane.Reports;

/// <summary>Histograms.</summary>
internal static class HistogramMarks
{
    /// <summary>Counts values in equal bins. Those beyond the range go in the end bins, so that none is hidden.</summary>
    /// <param name="panel">Where to draw.</param>
    /// <param name="values">The sample; NaN is ignored.</param>
    /// <param name="colour">Fade it to lay one histogram over another.</param>
    /// <param name="range">By default, all but the farthest outliers.</param>
    /// <param name="bins">By default, an odd number near three times the cube root of the count.</param>
    /// <param name="label">Its name in the legend.</param>
    public static Panel Histogram(
        this Panel panel, IEnumerable<double> values, SKColor colour,
        (double Min, double Max)? range = null, int? bins = null, string? label = null)
    {
        double[] sample = [.. values.Where(double.IsFinite)];
        if (sample.Length == 0)
            return panel;

        var (min, max) = range ?? (Statistics.Quantile(sample, 0.002), Statistics.Quantile(sample, 0.998));
        (min, max) = max > min ? (min, max) : (min - 0.5, min + 0.5);
        int[] counts = Count(sample, min, max, bins ?? Math.Clamp((int)(3 * Math.Cbrt(sample.Length)) | 1, 11, 61));
        panel.Include([min, max], [0, counts.Max()]);
        panel.Y.Include(0, flush: true);
        panel.Y.IsInteger = true;
        panel.Explain(label, item => item.FillColor = Color.FromSKColor(colour));
        return panel.Draw(surface =>
        {
            using SKPaint fill = Pens.Fill(colour), edge = Pens.Stroke(Ink.White.Faded(0.7), 0.5);
            float Edge(int bin) => surface.X(double.Lerp(min, max, (double)bin / counts.Length));
            foreach (int bin in Enumerable.Range(0, counts.Length).Where(bin => counts[bin] > 0))
            {
                var bar = new SKRect(Edge(bin), surface.Y(counts[bin]), Edge(bin + 1), surface.Y(0)).Standardized;
                surface.Canvas.DrawRect(bar, fill);
                surface.Canvas.DrawRect(bar, edge);
            }
        });
    }

    public static int[] Count(IEnumerable<double> values, double min, double max, int bins)
    {
        var counts = new int[bins];
        foreach (double value in values)
            counts[Math.Clamp((int)((value - min) / (max - min) * bins), 0, bins - 1)]++;
        return counts;
    }
}
