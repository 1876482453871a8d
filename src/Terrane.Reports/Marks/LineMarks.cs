using ScottPlot;
using SkiaSharp;

namespace Terrane.Reports;

/// <summary>Lines, and the areas that they bound. A mark with a label appears in the legend.</summary>
internal static class LineMarks
{
    public static Panel Line(
        this Panel panel, IEnumerable<double> x, IEnumerable<double> y, SKColor colour,
        double width = 1.5, bool dashed = false, string? label = null) =>
        panel.Lines([new([.. x], [.. y])], colour, width, dashed, label);

    /// <summary>Many lines in one style. Up to a width of 0.5 they are drawn many times faster, which suits rays.</summary>
    public static Panel Lines(
        this Panel panel, IEnumerable<Polyline> lines, SKColor colour,
        double width = 0.5, bool dashed = false, string? label = null)
    {
        Polyline[] all = [.. lines];
        foreach (var line in all)
            panel.Include(line.X, line.Y);
        panel.ExplainLine(label, colour, width, dashed);
        return panel.Draw(surface =>
        {
            using var pen = Pens.Stroke(colour, width, dashed);
            foreach (var line in all)
            {
                using var path = surface.PathOf(line.X, line.Y);
                surface.Canvas.DrawPath(path, pen);
            }
        });
    }

    /// <summary>A dashed line across the panel at this y.</summary>
    public static Panel HorizontalLine(this Panel panel, double y, SKColor? colour = null, string? label = null)
    {
        panel.Y.Include(y);
        return panel.Rule(
            colour, label, surface => (new(surface.Frame.Left, surface.Y(y)), new(surface.Frame.Right, surface.Y(y))));
    }

    /// <summary>A dashed line down the panel at this x.</summary>
    public static Panel VerticalLine(this Panel panel, double x, SKColor? colour = null, string? label = null)
    {
        panel.X.Include(x);
        return panel.Rule(
            colour, label, surface => (new(surface.X(x), surface.Frame.Top), new(surface.X(x), surface.Frame.Bottom)));
    }

    /// <summary>Fills the area inside an outline. Points that are NaN are skipped.</summary>
    public static Panel Polygon(
        this Panel panel, IEnumerable<double> x, IEnumerable<double> y, SKColor colour, string? label = null)
    {
        var corners = x.Zip(y).Where(corner => !double.IsNaN(corner.First + corner.Second)).ToArray();
        double[] xs = [.. corners.Select(corner => corner.First)], ys = [.. corners.Select(corner => corner.Second)];
        panel.Include(xs, ys);
        panel.Explain(label, item => item.FillColor = Color.FromSKColor(colour));
        return panel.Draw(surface =>
        {
            using var paint = Pens.Fill(colour);
            using var path = surface.PathOf(xs, ys);
            surface.Canvas.DrawPath(path, paint);
        });
    }

    /// <summary>Fills between two lines that run the same way, such as the edges of a corridor.</summary>
    public static Panel Band(this Panel panel, Polyline one, Polyline other, SKColor colour, string? label = null) =>
        panel.Polygon(one.X.Concat(other.X.Reverse()), one.Y.Concat(other.Y.Reverse()), colour, label);

    /// <summary>A bar from y − error to y + error at each point.</summary>
    public static Panel ErrorBars(
        this Panel panel, IEnumerable<double> x, IEnumerable<double> y, IEnumerable<double> error, SKColor colour)
    {
        static Polyline Bar((double X, double Y, double Error) at) => new([at.X, at.X], [at.Y - at.Error, at.Y + at.Error]);
        return panel.Lines(x.Zip(y, error).Select(Bar), colour, width: 0.8);
    }

    /// <summary>Writes text at a place in the data, moved by some points to the right and down.</summary>
    public static Panel Text(
        this Panel panel, string text, double x, double y, TextStyle? style = null, float right = 0, float down = 0) =>
        panel.Draw(surface => surface.Canvas.Write(
            text, surface.Point(x, y) + new SKPoint(right, down), style ?? new() { HasHalo = true }));

    /// <summary>Writes a remark of one or more lines in a corner.</summary>
    public static Panel Note(this Panel panel, string text, Corner corner = Corner.UpperLeft) => panel.Draw(surface =>
    {
        const float Inset = 8, Leading = 15;
        string[] lines = text.Split('\n');
        bool isLeft = corner is Corner.UpperLeft or Corner.LowerLeft, isUpper = corner is Corner.UpperLeft or Corner.UpperRight;
        float x = isLeft ? surface.Frame.Left + Inset : surface.Frame.Right - Inset;
        float y = isUpper ? surface.Frame.Top + 13 : surface.Frame.Bottom - 13 - Leading * (lines.Length - 1);
        var style = new TextStyle(Align: isLeft ? SKTextAlign.Left : SKTextAlign.Right) { HasHalo = true };
        for (int line = 0; line < lines.Length; line++)
            surface.Canvas.Write(lines[line], new(x, y + Leading * line), style);
    });

    /// <summary>Makes the axes span these points.</summary>
    public static void Include(this Panel panel, IReadOnlyList<double> x, IReadOnlyList<double> y)
    {
        if (x.Count != y.Count)
            throw new ArgumentException($"There are {x.Count} x values but {y.Count} y values.", nameof(y));
        for (int i = 0; i < x.Count; i++)
        {
            if (double.IsNaN(x[i] + y[i]))
                continue;
            panel.X.Include(x[i]);
            panel.Y.Include(y[i]);
        }
    }

    private static void ExplainLine(this Panel panel, string? label, SKColor colour, double width, bool dashed) =>
        panel.Explain(label, item =>
        {
            (item.LineColor, item.LineWidth) = (Color.FromSKColor(colour.Faded(1)), (float)Math.Max(width, 1.2));
            item.LinePattern = dashed ? LinePattern.DenselyDashed : LinePattern.Solid;
        });

    private static Panel Rule(
        this Panel panel, SKColor? colour, string? label, Func<PanelCanvas, (SKPoint From, SKPoint To)> ends)
    {
        panel.ExplainLine(label, colour ?? Ink.Grey, 1, dashed: true);
        return panel.Draw(surface =>
        {
            using var pen = Pens.Stroke(colour ?? Ink.Grey, 1, dashed: true);
            using var path = new SKPath();
            var (from, to) = ends(surface);
            path.AddPoly([from, to], close: false);
            surface.Canvas.DrawPath(path, pen);
        });
    }
}
