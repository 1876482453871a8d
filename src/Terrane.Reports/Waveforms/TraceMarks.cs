using System.Runtime.CompilerServices;
using SkiaSharp;

namespace Terrane.Reports;

/// <summary>Samples ready to draw, in a panel's units.</summary>
/// <param name="Place">Of its zero line.</param>
/// <param name="Start">The time of the first sample.</param>
/// <param name="Step">From each sample to the next.</param>
/// <param name="Samples">The values.</param>
/// <param name="Gain">Brings full scale to one.</param>
internal sealed record DrawnTrace(double Place, double Start, double Step, float[] Samples, double Gain)
{
    /// <summary>The curve as (time, value), keeping only the extremes of each run where samples outnumber pixels.</summary>
    public IEnumerable<(double Time, double Value)> Outline(double pixels)
    {
        int run = Math.Max(1, (int)(Samples.Length / pixels));
        for (int first = 0; first < Samples.Length; first += run)
        {
            int low = first, high = first;
            for (int i = first; i < Math.Min(first + run, Samples.Length); i++)
                (low, high) = (Samples[i] < Samples[low] ? i : low, Samples[i] > Samples[high] ? i : high);
            yield return At(Math.Min(low, high));
            if (low != high)
                yield return At(Math.Max(low, high));
        }
    }

    private (double, double) At(int i) => (Start + i * Step, float.IsFinite(Samples[i]) ? Samples[i] * Gain : 0);
}

/// <summary>Traces as wiggles and as images, with time down the panel.</summary>
internal static class TraceMarks
{
    /// <summary>
    /// Lines that swing by <paramref name="width"/> at full scale, where they are clipped; peaks may be filled.
    /// </summary>
    public static Panel Wiggles(this Panel panel, IReadOnlyList<DrawnTrace> traces, double width, bool filled) =>
        panel.Draw(surface =>
    {
        using SKPaint pen = Pens.Stroke(Ink.Black, 0.5), fill = Pens.Fill(Ink.Black.Faded(0.62));
        foreach (var trace in traces.Where(trace => trace.Samples.Length > 0))
        {
            SKPoint[] points = [.. trace.Outline(surface.Frame.Height * Figure.PixelsPerPoint)
                .Select(point => surface.Point(trace.Place + 0.95 * width * Math.Clamp(point.Value, -1, 1), point.Time))];
            using var line = new SKPath();
            line.AddPoly(points, close: false);
            surface.Canvas.DrawPath(line, pen);
            if (!filled)
                continue;

            float zero = surface.X(trace.Place);
            line.LineTo(zero, points[^1].Y);
            line.LineTo(zero, points[0].Y);
            surface.Canvas.Save();
            surface.Canvas.ClipRect(surface.Frame with { Left = zero });
            surface.Canvas.DrawPath(line, fill);
            surface.Canvas.Restore();
        }
    });

    /// <summary>
    /// Colours from minus to plus full scale, blended between neighbours and left blank across gaps in the spread.
    /// </summary>
    public static Panel TraceImage(this Panel panel, IReadOnlyList<DrawnTrace> traces, double spacing, ColourMap colours) =>
        panel.Draw(surface => surface.Paint((columns, rows) =>
        {
            DrawnTrace[] sorted = [.. traces.OrderBy(trace => trace.Place)];
            double[] places = Array.ConvertAll(sorted, trace => trace.Place);
            var sampled = new float[]?[sorted.Length];
            var pixels = new SKColor[columns.Length * rows.Length];
            for (int column = 0; column < columns.Length; column++)
            {
                int found = Array.BinarySearch(places, columns[column]);
                int right = Math.Min(found < 0 ? ~found : found, places.Length - 1), left = Math.Max(right - 1, 0);
                double gap = places[right] - places[left];
                double part = gap > 0 ? Math.Clamp((columns[column] - places[left]) / gap, 0, 1) : 0;
                if (gap > 3.5 * spacing && Math.Min(part, 1 - part) * gap > spacing)
                    continue;
                Blend(
                    sampled[left] ??= Sample(sorted[left], rows), sampled[right] ??= Sample(sorted[right], rows), (float)part,
                    colours,
                    pixels.AsSpan(column), columns.Length);
            }

            return pixels;
        }));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Blend(float[] left, float[] right, float part, ColourMap colours, Span<SKColor> pixels, int stride)
    {
        for (int row = 0; row < left.Length; row++)
        {
            if (float.Lerp(left[row], right[row], part) is var value && float.IsFinite(value))
                pixels[row * stride] = colours[0.5 + 0.5 * Math.Clamp(value, -1, 1)];
        }
    }

    /// <summary>
    /// The mean over each row of pixels, so that high frequencies fade rather than alias. NaN outside the trace.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float[] Sample(DrawnTrace trace, double[] rows)
    {
        var values = new float[rows.Length];
        int last = trace.Samples.Length - 1;
        int run = (int)Math.Clamp(Math.Abs(rows[^1] - rows[0]) / rows.Length / trace.Step, 1, last + 2);
        for (int row = 0; row < rows.Length; row++)
        {
            double centre = (rows[row] - trace.Start) / trace.Step, sum = centre < -0.5 || centre > last + 0.5 || last < 0
                ? double.NaN
                : 0;
            for (int k = 0; k < run && !double.IsNaN(sum); k++)
            {
                double at = Math.Clamp(centre + k - (run - 1) / 2.0, 0, last);
                sum += double.Lerp(trace.Samples[(int)at], trace.Samples[Math.Min((int)at + 1, last)], at - (int)at);
            }

            values[row] = (float)(sum / run * trace.Gain);
        }

        return values;
    }
}
