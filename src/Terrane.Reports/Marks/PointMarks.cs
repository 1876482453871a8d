using System.Numerics;
using System.Runtime.CompilerServices;
using ScottPlot;
using SkiaSharp;

namespace Terrane.Reports;

/// <summary>The shape of a symbol. By custom a source is a star and a receiver a triangle.</summary>
internal enum Symbol
{
    Circle,
    Square,
    Diamond,
    Triangle,
    InvertedTriangle,
    Star,
}

/// <summary>Scattered points. Sizes are widths in points.</summary>
internal static class PointMarks
{
    /// <summary>Beyond this many, dots are painted into one image, which is quick and keeps an SVG file small.</summary>
    private const int MostShapes = 2000;

    /// <summary>Plain dots, in any number.</summary>
    public static Panel Points(
        this Panel panel, IEnumerable<double> x, IEnumerable<double> y, SKColor colour, double size = 3.5, string? label = null)
    {
        panel.ExplainSymbol(label, Symbol.Circle, colour, Math.Max(size, 5));
        return panel.Dots([.. x], [.. y], _ => colour, (float)size);
    }

    /// <summary>Dots coloured by a value, with a colour bar.</summary>
    public static Panel Points(
        this Panel panel, IEnumerable<double> x, IEnumerable<double> y,
        IEnumerable<double> values, ColourScale scale, double size = 3.5)
    {
        double[] all = [.. values];
        panel.ColourBar = scale;
        return panel.Dots([.. x], [.. y], i => double.IsNaN(all[i]) ? SKColors.Transparent : scale[all[i]], (float)size);
    }

    /// <summary>Outlined symbols, such as stations. They are drawn over everything else, and whole even on the frame.</summary>
    public static Panel Symbols(
        this Panel panel, IEnumerable<double> x, IEnumerable<double> y,
        Symbol symbol, SKColor colour, double size = 8, string? label = null)
    {
        panel.ExplainSymbol(label, symbol, colour, size);
        return panel.Symbols([.. x], [.. y], symbol, _ => (colour, size));
    }

    /// <summary>Outlined symbols, each with a colour and size of its own.</summary>
    public static Panel Symbols(
        this Panel panel, double[] x, double[] y, Symbol symbol, Func<int, (SKColor Colour, double Size)> look)
    {
        panel.Include(x, y);
        panel.Occupied.AddRange(x.Zip(y));
        return panel.Draw(clipped: false, mark: surface =>
        {
            using SKPaint fill = Pens.Fill(Ink.Black), edge = Pens.Stroke(Ink.Black, 0.6);
            var frame = SKRect.Inflate(surface.Frame, 1, 1);
            for (int i = 0; i < x.Length; i++)
            {
                if (surface.Point(x[i], y[i]) is var centre && !frame.Contains(centre))
                    continue;
                (fill.Color, double size) = look(i);
                using var shape = Outline(symbol, centre, (float)size / 2);
                surface.Canvas.DrawPath(shape, fill);
                surface.Canvas.DrawPath(shape, edge);
            }
        });
    }

    private static void ExplainSymbol(this Panel panel, string? label, Symbol symbol, SKColor colour, double size) =>
        panel.Explain(label, item =>
        {
            item.MarkerStyle = new(MarkerShape.FilledCircle, (float)size, Color.FromSKColor(colour.Faded(1)));
            if (symbol != Symbol.Circle)
                item.MarkerStyle.CustomRenderer = new LegendSymbol(symbol, colour);
        });

    private static Panel Dots(this Panel panel, double[] x, double[] y, Func<int, SKColor> colourOf, float size)
    {
        panel.Include(x, y);
        return panel.Draw(surface =>
        {
            if (x.Length > MostShapes)
            {
                surface.Paint((columns, rows) => Stamp(surface, x, y, colourOf, size, columns.Length, rows.Length));
                return;
            }

            using var paint = Pens.Fill(Ink.Black);
            for (int i = 0; i < x.Length; i++)
            {
                paint.Color = colourOf(i);
                if (surface.Point(x[i], y[i]) is var centre && !float.IsNaN(centre.X + centre.Y))
                    surface.Canvas.DrawCircle(centre, size / 2, paint);
            }
        });
    }

    /// <summary>Lays soft-edged discs over one another, in premultiplied colour.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static SKColor[] Stamp(
        PanelCanvas surface, double[] x, double[] y, Func<int, SKColor> colourOf, float size, int width, int height)
    {
        var layer = new Vector4[width * height];
        float reach = size * Figure.PixelsPerPoint / 2 + 0.5f;
        for (int i = 0; i < x.Length; i++)
        {
            float cx = (surface.X(x[i]) - surface.Frame.Left) * Figure.PixelsPerPoint - 0.5f;
            float cy = (surface.Y(y[i]) - surface.Frame.Top) * Figure.PixelsPerPoint - 0.5f;
            if (float.IsNaN(cx + cy))
                continue;

            var colour = colourOf(i);
            var ink = new Vector4(colour.Red, colour.Green, colour.Blue, 1);
            for (int row = Math.Max(0, (int)(cy - reach) + 1); row <= Math.Min(height - 1, (int)(cy + reach)); row++)
            {
                for (int column = Math.Max(0, (int)(cx - reach) + 1); column <= Math.Min(width - 1, (int)(cx + reach)); column++)
                {
                    float cover = Math.Clamp(reach - MathF.Sqrt((column - cx) * (column - cx) + (row - cy) * (row - cy)), 0, 1);
                    ref var pixel = ref layer[row * width + column];
                    pixel += (ink - pixel) * (cover * colour.Alpha / 255);
                }
            }
        }

        return Array.ConvertAll(layer, pixel => pixel.W <= 0 ? default
            : new SKColor(
                (byte)(pixel.X / pixel.W), (byte)(pixel.Y / pixel.W), (byte)(pixel.Z / pixel.W), (byte)(255 * pixel.W)));
    }

    private static SKPath Outline(Symbol symbol, SKPoint centre, float radius)
    {
        var path = new SKPath();
        var (corners, firstAngle, reach) = symbol switch
        {
            Symbol.Square => (4, 45, 1.25f),
            Symbol.Diamond => (4, 0, 1.2f),
            Symbol.Triangle => (3, 0, 1.2f),
            Symbol.InvertedTriangle => (3, 180, 1.2f),
            Symbol.Star => (10, 0, 1.35f),
            _ => (0, 0, 1),
        };
        if (corners == 0)
            path.AddCircle(centre.X, centre.Y, radius);
        else
            path.AddPoly([.. Enumerable.Range(0, corners).Select(Vertex)]);
        return path;

        SKPoint Vertex(int corner)
        {
            var (sin, cos) = MathF.SinCos(float.DegreesToRadians(firstAngle + 360f * corner / corners));
            float length = radius * reach * (symbol == Symbol.Star && corner % 2 == 1 ? 0.45f : 1);
            return new(centre.X + length * sin, centre.Y - length * cos);
        }
    }

    private sealed class LegendSymbol(Symbol symbol, SKColor colour) : IMarker
    {
        public void Render(SKCanvas canvas, Paint paint, Pixel center, float size, MarkerStyle markerStyle)
        {
            using SKPaint fill = Pens.Fill(colour), edge = Pens.Stroke(Ink.Black, 0.6);
            using var shape = Outline(symbol, new(center.X, center.Y), size / 2);
            canvas.DrawPath(shape, fill);
            canvas.DrawPath(shape, edge);
        }
    }
}
