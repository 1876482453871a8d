using ScottPlot;
using SkiaSharp;

namespace Terrane.Reports;

/// <summary>The upright key to a colour scale, at the right of a panel or of a whole figure.</summary>
internal static class ColourBar
{
    private const float Gap = 14, Thickness = 13, LongestBar = 340;

    /// <summary>The room that it needs beside something of this height.</summary>
    public static float Width(ColourScale scale, float height) => Gap + Thickness + 32 + PanelAxis.Widest(TicksOf(scale, height));

    public static void Draw(SKCanvas canvas, ColourScale scale, SKRect beside)
    {
        float height = Math.Min(beside.Height, LongestBar);
        var bar = SKRect.Create(beside.Right + Gap, beside.MidY - height / 2, Thickness, height);
        using var strip =
            new SKBitmap(1, 256) { Pixels = [.. Enumerable.Range(0, 256).Select(row => scale.Map[1 - (row + 0.5) / 256])] };
        using var image = SKImage.FromBitmap(strip);
        canvas.DrawImage(image, bar);

        using SKPaint major = Pens.Stroke(Ink.Black), minor = Pens.Stroke(Ink.Black, 0.5);
        canvas.DrawRect(bar, major);
        var ticks = TicksOf(scale, height);
        foreach (var tick in ticks.Where(tick => tick.IsMajor || scale.IsLog))
        {
            float y = bar.Bottom - (float)scale.Fraction(tick.Position) * height;
            canvas.DrawLine(bar.Right, y, bar.Right + (tick.IsMajor ? 4 : 2.5f), y, tick.IsMajor ? major : minor);
            if (tick.IsMajor)
                canvas.Write(tick.Label, new(bar.Right + 7, y), new(HouseStyle.TickSize, SKTextAlign.Left));
        }

        var label = new TextStyle(HouseStyle.LabelSize) { Rotation = -90, MaxWidth = beside.Height + 30 };
        canvas.Write(scale.Label, new(bar.Right + 20 + PanelAxis.Widest(ticks), bar.MidY), label);
    }

    private static Tick[] TicksOf(ColourScale scale, float height) =>
        Ticks.Between(
            Math.Min(scale.Min, scale.Max), Math.Max(scale.Min, scale.Max), Math.Min(height, LongestBar) / 26, scale.IsLog);
}
