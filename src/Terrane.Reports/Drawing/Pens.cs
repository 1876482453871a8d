using SkiaSharp;

namespace Terrane.Reports;

/// <summary>Paints and lettering for drawing straight on a canvas.</summary>
internal static class Pens
{
    public static SKPaint Fill(SKColor colour) => new() { Color = colour, IsAntialias = true };

    public static SKPaint Stroke(SKColor colour, double width = 1, bool dashed = false) => new()
    {
        Color = colour,
        IsAntialias = true,
        IsStroke = true,
        StrokeWidth = (float)width,
        StrokeJoin = SKStrokeJoin.Round,
        PathEffect = dashed ? SKPathEffect.CreateDash([5, 3.5f], 0) : null,
    };

    /// <summary>Writes one line of text whose middle is at the height of <paramref name="at"/>.</summary>
    /// <param name="canvas">Where to write.</param>
    /// <param name="text">The line.</param>
    /// <param name="at">Its anchor.</param>
    /// <param name="style">Its look.</param>
    public static void Write(this SKCanvas canvas, string text, SKPoint at, TextStyle style)
    {
        // Control characters have no glyphs, and would make an SVG file invalid.
        text = string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));
        using var font = HouseStyle.Font(style.Size, style.IsBold);
        if (font.MeasureText(text) is var width && width > style.MaxWidth)
            font.Size = Math.Max(7, style.Size * style.MaxWidth / width);

        canvas.Save();
        canvas.Translate(at);
        canvas.RotateDegrees(style.Rotation);
        float baseline = 0.36f * font.Size;
        if (style.HasHalo)
        {
            using var halo = Stroke(Ink.White.Faded(0.8), 2.5);
            canvas.DrawText(text, 0, baseline, style.Align, font, halo);
        }

        using var paint = Fill(style.Colour);
        canvas.DrawText(text, 0, baseline, style.Align, font, paint);
        canvas.Restore();
    }
}

/// <summary>How a line of text looks.</summary>
internal sealed record TextStyle(float Size = HouseStyle.NoteSize, SKTextAlign Align = SKTextAlign.Center)
{
    public SKColor Colour { get; init; } = Ink.Black;

    public bool IsBold { get; init; }

    /// <summary>Whether a white edge sets it off from an image.</summary>
    public bool HasHalo { get; init; }

    /// <summary>Degrees clockwise.</summary>
    public float Rotation { get; init; }

    /// <summary>Longer text is set smaller, to fit.</summary>
    public float MaxWidth { get; init; } = float.PositiveInfinity;
}
