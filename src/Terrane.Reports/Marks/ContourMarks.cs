using SkiaSharp;

namespace Terrane.Reports;

/// <summary>Labelled contour lines.</summary>
internal static class ContourMarks
{
    private const float LabelSize = 9.5f, ShortestLabelled = 90;

    /// <summary>Where along a line its label is tried, in turn.</summary>
    private static readonly float[] LabelPlaces = [0.5f, 0.35f, 0.65f, 0.2f, 0.8f, 0.43f, 0.57f, 0.27f, 0.73f, 0.1f, 0.9f];

    /// <summary>Contours a field. The lines stop at its holes, so set it to NaN where it is masked.</summary>
    /// <param name="panel">Where to draw.</param>
    /// <param name="field">The values.</param>
    /// <param name="levels">By default, up to eight round values.</param>
    /// <param name="colour">By default, faded black.</param>
    /// <param name="width">Of the lines, in points.</param>
    /// <param name="labelled">Whether long lines show their value.</param>
    /// <param name="below">A line, such as the ground, above which nothing is drawn.</param>
    public static Panel Contours(
        this Panel panel, GridField field, IEnumerable<double>? levels = null, SKColor? colour = null,
        double width = 0.6, bool labelled = true, Polyline? below = null)
    {
        var contours = (levels ?? RoundLevels(field))
            .SelectMany(level => Contouring.Trace(field, level).Select(line => (Level: level, Line: line))).ToList();
        if (field.Values.Length > 0)
        {
            foreach (var end in new[] { 0, ^1 })
            {
                panel.X.Include(field.X[end], flush: true);
                panel.Y.Include(field.Y[end], flush: true);
            }
        }

        return panel.DrawBelow(below, surface =>
        {
            using var pen = Pens.Stroke(colour ?? Ink.Black.Faded(0.55), width);
            List<(string Text, SKPoint At, float Angle)> labels = [];
            SKPoint[] symbols = [.. panel.Occupied.Select(at => surface.Point(at.X, at.Y))];
            using var ground = below is { } top ? surface.Below(top) : null;
            bool IsClear(SKPoint at) => labels.TrueForAll(other => SKPoint.Distance(other.At, at) > 40)
                && !Array.Exists(symbols, symbol => Math.Abs(symbol.X - at.X) < 19 && Math.Abs(symbol.Y - at.Y) < 12)
                && (ground is null || (ground.Contains(at.X - 12, at.Y - 6) && ground.Contains(at.X + 12, at.Y - 6)));
            foreach (var (level, line) in contours)
            {
                using var path = surface.PathOf(line.X, line.Y);
                surface.Canvas.DrawPath(path, pen);
                if (labelled && PlaceLabel(path, surface.Frame, IsClear) is var (at, angle))
                    labels.Add((Numbers.Short(level, 5).Replace('-', '−'), at, angle));
            }

            foreach (var (text, at, angle) in labels)
                surface.Canvas.Write(text, at, new(LabelSize) { HasHalo = true, Rotation = angle });
        });
    }

    /// <summary>Round values that divide a field's range into at most <paramref name="most"/> steps.</summary>
    public static double[] RoundLevels(GridField field, int most = 8)
    {
        double min = field.Known.DefaultIfEmpty().Min(), max = field.Known.DefaultIfEmpty().Max();
        return max - min > 1e-5 * Math.Abs(max) ? Ticks.Multiples(min, max, Ticks.RoundStep((max - min) / most)) : [];
    }

    /// <summary>A place on a line that is clear of the frame and of whatever else is drawn, and the slope there.</summary>
    private static (SKPoint At, float Angle)? PlaceLabel(SKPath path, SKRect frame, Func<SKPoint, bool> isClear)
    {
        using var measure = new SKPathMeasure(path);
        var inside = SKRect.Inflate(frame, -18, -9);
        foreach (float fraction in measure.Length >= ShortestLabelled ? LabelPlaces : [])
        {
            float along = fraction * measure.Length;
            SKPoint at = measure.GetPosition(along), chord = measure.GetPosition(along + 12) - measure.GetPosition(along - 12);
            if (inside.Contains(at) && chord.Length > 21 && isClear(at))
                return (at, float.RadiansToDegrees(MathF.Atan(chord.Y / chord.X)));
        }

        return null;
    }
}
