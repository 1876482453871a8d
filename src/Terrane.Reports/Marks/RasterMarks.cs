using System.Runtime.CompilerServices;
using SkiaSharp;

namespace Terrane.Reports;

/// <summary>Fields drawn as images.</summary>
internal static class RasterMarks
{
    /// <summary>Colours a field, and gives the panel its colour bar.</summary>
    /// <param name="panel">Where to draw.</param>
    /// <param name="field">The values; NaN is left blank.</param>
    /// <param name="scale">Their colours.</param>
    /// <param name="opacity">From 0 (hidden) to 1, on any grid: a mask or a fade, such as by coverage.</param>
    /// <param name="below">
    /// A line, such as the ground, above which nothing is drawn. Values reach up to it across a cell of NaN.
    /// </param>
    /// <param name="smooth">False to draw each node as a block.</param>
    public static Panel Raster(
        this Panel panel, GridField field, ColourScale scale,
        GridField? opacity = null, Polyline? below = null, bool smooth = true)
    {
        (panel.ColourBar, panel.HasGrid) = (scale, false);
        if (field.Values.Length == 0)
            return panel;

        foreach (var (axis, nodes) in new[] { (panel.X, field.X), (panel.Y, field.Y) })
        {
            var (first, last) = FieldSampler.Extent(nodes, smooth);
            axis.Include(first, flush: true);
            axis.Include(last, flush: true);
        }

        return panel.DrawBelow(below, surface => surface.Paint((columns, rows) =>
        {
            var sampler = new FieldSampler(field, columns, smooth, leastWeight: below is null ? 0.5f : 1e-6f);
            var fader = opacity is null ? null : new FieldSampler(opacity, columns, smooth, leastWeight: 0.5f);
            var pixels = new SKColor[columns.Length * rows.Length];
            float[] values = new float[columns.Length], alphas = new float[columns.Length];
            Array.Fill(alphas, 1);
            for (int row = 0; row < rows.Length; row++)
            {
                sampler.Sample(rows[row], values);
                fader?.Sample(rows[row], alphas);
                Colour(values, alphas, scale, pixels.AsSpan(row * columns.Length));
            }

            return pixels;
        }));
    }

    /// <summary>
    /// Colours each pixel by a function of its x and y, as a map projection needs. Set the panel's limits yourself.
    /// </summary>
    /// <param name="panel">Where to draw.</param>
    /// <param name="sample">The value there, NaN for none, and its opacity from 0 to 1.</param>
    /// <param name="scale">The values' colours.</param>
    public static Panel Raster(this Panel panel, Func<double, double, (double Value, double Opacity)> sample, ColourScale scale)
    {
        (panel.ColourBar, panel.HasGrid) = (scale, false);
        return panel.Draw(surface => surface.Paint((columns, rows) =>
        {
            var pixels = new SKColor[columns.Length * rows.Length];
            float[] values = new float[columns.Length], alphas = new float[columns.Length];
            for (int row = 0; row < rows.Length; row++)
            {
                for (int column = 0; column < columns.Length; column++)
                    (values[column], alphas[column]) = ((float, float))sample(columns[column], rows[row]);
                Colour(values, alphas, scale, pixels.AsSpan(row * columns.Length));
            }

            return pixels;
        }));
    }

    /// <summary>Adds a mark that shows only below a line, if there is one.</summary>
    public static Panel DrawBelow(this Panel panel, Polyline? line, Action<PanelCanvas> mark) => panel.Draw(surface =>
    {
        surface.Canvas.Save();
        if (line is { } top)
        {
            using var region = surface.Below(top);
            surface.Canvas.ClipPath(region, antialias: true);
        }

        mark(surface);
        surface.Canvas.Restore();
    });

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Colour(float[] values, float[] alphas, ColourScale scale, Span<SKColor> pixels)
    {
        // This is ColourScale's own rule, with its logarithms and its division taken out of the loop.
        var (map, isLog) = (scale.Map, scale.IsLog);
        double start = isLog ? Math.Log(scale.Min) : scale.Min, rate = 1 / ((isLog ? Math.Log(scale.Max) : scale.Max) - start);
        for (int i = 0; i < values.Length; i++)
        {
            var (value, alpha) = (values[i], alphas[i]);
            if (float.IsNaN(value) || !(alpha > 0))
                continue;

            uint colour = (uint)map[((isLog ? MathF.Log(value > 0 ? value : float.Epsilon) : value) - start) * rate];
            uint opacity = alpha < 1 ? (uint)float.ConvertToIntegerNative<int>(255 * alpha + 0.5f) : 255;
            pixels[i] = new((colour & 0xFFFFFF) | (opacity << 24));
        }
    }
}
