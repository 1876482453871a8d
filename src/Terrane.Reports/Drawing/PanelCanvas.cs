using System.Runtime.InteropServices;
using SkiaSharp;

namespace Terrane.Reports;

/// <summary>The canvas inside a panel's frame, and the mapping from data to its points.</summary>
internal sealed class PanelCanvas
{
    // Skia drops a path that has a point absurdly far away.
    private const double Reach = 1e6;

    private readonly PanelAxis x, y;
    private readonly double xStart, xScale, yStart, yScale;

    public PanelCanvas(SKCanvas canvas, SKRect frame, PanelAxis x, PanelAxis y, bool isVector)
    {
        (Canvas, Frame, IsVector, this.x, this.y) = (canvas, frame, isVector, x, y);
        var ((left, right), (bottom, top)) = (x.Span(), y.Span());
        (xStart, xScale) = x.IsReversed ? (right, frame.Width / (left - right)) : (left, frame.Width / (right - left));
        (yStart, yScale) = y.IsReversed ? (bottom, frame.Height / (top - bottom)) : (top, frame.Height / (bottom - top));
    }

    public SKCanvas Canvas { get; }

    public SKRect Frame { get; }

    /// <summary>Whether the figure is being written as SVG.</summary>
    public bool IsVector { get; }

    public float X(double value) => (float)Math.Clamp(Frame.Left + (x.Linear(value) - xStart) * xScale, -Reach, Reach);

    public float Y(double value) => (float)Math.Clamp(Frame.Top + (y.Linear(value) - yStart) * yScale, -Reach, Reach);

    public SKPoint Point(double xValue, double yValue) => new(X(xValue), Y(yValue));

    public double XValue(double point) => x.FromLinear(xStart + (point - Frame.Left) / xScale);

    public double YValue(double point) => y.FromLinear(yStart + (point - Frame.Top) / yScale);

    /// <summary>A path through the points, broken wherever one is NaN. Steps too small to see are left out.</summary>
    public SKPath PathOf(IReadOnlyList<double> xs, IReadOnlyList<double> ys)
    {
        var path = new SKPath();
        SKPoint? last = null;
        for (int i = 0; i < xs.Count; i++)
        {
            var point = Point(xs[i], ys[i]);
            if (float.IsNaN(point.X + point.Y))
            {
                last = null;
                continue;
            }

            if (last is null)
                path.MoveTo(point);
            else if ((point - last.Value).LengthSquared >= 0.1f || i == xs.Count - 1)
                path.LineTo(point);
            else
                continue;
            last = point;
        }

        return path;
    }

    /// <summary>The part of the panel below a line such as the ground, which is held level beyond its ends.</summary>
    public SKPath Below(Polyline line)
    {
        SKPoint[] points =
            [.. line.X.Zip(line.Y, Point).Where(point => !float.IsNaN(point.X + point.Y)).OrderBy(point => point.X)];
        var path = new SKPath();
        if (points.Length == 0)
        {
            path.AddRect(Frame);
            return path;
        }

        float left = Math.Min(Frame.Left, points[0].X), right = Math.Max(Frame.Right, points[^1].X);
        float bottom = Math.Max(Frame.Bottom, points.Max(point => point.Y));
        path.AddPoly([new(left, bottom), new(left, points[0].Y), .. points, new(right, points[^1].Y), new(right, bottom)]);
        return path;
    }

    /// <summary>Draws an image over the whole frame, one sample to a pixel of the PNG.</summary>
    /// <param name="fill">Given the data x of each column and y of each row, returns the pixels row by row.</param>
    public void Paint(Func<double[], double[], SKColor[]> fill)
    {
        int width = (int)(Frame.Width * Figure.PixelsPerPoint), height = (int)(Frame.Height * Figure.PixelsPerPoint);
        double[] columns = [.. Enumerable.Range(0, width).Select(i => XValue(Frame.Left + (i + 0.5) / Figure.PixelsPerPoint))];
        double[] rows = [.. Enumerable.Range(0, height).Select(j => YValue(Frame.Top + (j + 0.5) / Figure.PixelsPerPoint))];
        var info = new SKImageInfo(width, height, SKColorType.Bgra8888, SKAlphaType.Unpremul);
        using var image = SKImage.FromPixelCopy(info, MemoryMarshal.AsBytes(fill(columns, rows).AsSpan()));
        Canvas.DrawImage(image, Frame);
    }
}
