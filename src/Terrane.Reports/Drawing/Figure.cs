using SkiaSharp;

namespace Terrane.Reports;

/// <summary>A figure of one or more panels, filled in row by row. Its height follows from theirs.</summary>
/// <param name="columns">Panels in a row.</param>
/// <param name="width">The greatest width, in points. A report shows 900 across the page, and two of 450 side by side.</param>
internal sealed class Figure(int columns = 1, float width = Figure.FullWidth)
{
    public const float FullWidth = 900, HalfWidth = 450;

    /// <summary>A PNG of a full-width figure prints 18 cm wide at 250 dots an inch.</summary>
    public const int PixelsPerPoint = 2;

    private readonly List<Panel> panels = [];

    public int Columns => columns;

    public float Width => width;

    public IReadOnlyList<Panel> Panels => panels;

    /// <summary>A title over all the panels. In a report the caption does this job.</summary>
    public string? Title { get; set; }

    /// <summary>One colour bar for all the panels, in place of their own.</summary>
    public ColourScale? ColourBar { get; set; }

    public Panel Add(string xLabel, string yLabel, string? title = null)
    {
        panels.Add(new(xLabel, yLabel, title));
        return panels[^1];
    }

    public byte[] ToPng()
    {
        var layout = new FigureLayout(this);
        var info = new SKImageInfo((int)layout.Size.Width * PixelsPerPoint, (int)layout.Size.Height * PixelsPerPoint)
        {
            AlphaType = SKAlphaType.Opaque,
        };
        using var bitmap = new SKBitmap(info);
        using var canvas = new SKCanvas(bitmap);
        canvas.Scale(PixelsPerPoint);
        Render(canvas, layout, isVector: false);

        // Trying every filter on every row, as Skia would, takes several times as long and saves little.
        using var pixels = bitmap.PeekPixels();
        using var png = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.Up, zLibLevel: 2))!;
        return png.ToArray();
    }

    /// <summary>The figure with its lines and text as vectors, and its images embedded.</summary>
    public byte[] ToSvg()
    {
        var layout = new FigureLayout(this);
        using var stream = new MemoryStream();
        using (var canvas = SKSvgCanvas.Create(SKRect.Create(layout.Size), stream))
            Render(canvas, layout, isVector: true);
        return stream.ToArray();
    }

    private void Render(SKCanvas canvas, FigureLayout layout, bool isVector)
    {
        using var paper = Pens.Fill(Ink.White);
        canvas.DrawRect(SKRect.Create(layout.Size), paper);
        if (Title is not null)
            canvas.Write(Title, new(layout.Size.Width / 2, 20), new(15) { IsBold = true, MaxWidth = layout.Size.Width - 20 });

        foreach (var (panel, place) in panels.Zip(layout.Places))
        {
            panel.Render(canvas, layout.Size, place, isVector);
            if (ColourBar is null && panel.ColourBar is { } own)
                Reports.ColourBar.Draw(canvas, own, place.Frame);
        }

        if (ColourBar is not null && panels.Count > 0)
            Reports.ColourBar.Draw(canvas, ColourBar, layout.Places.Select(place => place.Frame).Aggregate(SKRect.Union));
    }
}
