using ScottPlot;
using SkiaSharp;

namespace Terrane.Reports;

/// <summary>
/// The typeface and the look of the axes, which all figures share. Sizes are in points of a 900-point-wide figure.
/// </summary>
internal static class HouseStyle
{
    public const string FontName = "DejaVu Sans";
    public const float TickSize = 12, LabelSize = 13, TitleSize = 13.5f, NoteSize = 11;

    // The typeface travels with the program, since a cluster node may have no fonts at all.
    private static readonly Lazy<SKTypeface> Regular = new(() => Load("DejaVuSans.ttf"));
    private static readonly Lazy<SKTypeface> Bold = new(() => Load("DejaVuSans-Bold.ttf"));

    private static readonly Lazy<bool> Installed = new(() =>
    {
        Fonts.FontResolvers.Clear();
        Fonts.FontResolvers.Add(new EmbeddedFonts());
        Fonts.Default = FontName;
        return true;
    });

    private static int warming;

    /// <summary>
    /// Loads Skia, the fonts and the drawing code on a spare thread, so that the first real figure does not wait.
    /// </summary>
    public static void WarmUp()
    {
        if (Interlocked.Exchange(ref warming, 1) == 1)
            return;

        // A failure here is left unobserved: the first real figure meets it again, and reports it.
        _ = Task.Run(() =>
        {
            var figure = new Figure(width: 200);
            var panel = figure.Add("x", "y", "Title");
            panel.Height = 40;
            panel.Raster(new GridField([0, 1], [0, 1], [0, 1, 2, 3]), new ColourScale(ColourMap.Sequential, 0, 3, "z"));
            panel.Line([0, 1], [0, 1], Ink.Black, label: "Line");
            figure.ToPng();
        });
    }

    /// <summary>Makes ScottPlot use the embedded typeface. It must come before any of its labels is made.</summary>
    public static void Install() => _ = Installed.Value;

    public static SKFont Font(float size, bool bold = false) =>
        new((bold ? Bold : Regular).Value, size) { Subpixel = true, Hinting = SKFontHinting.None };

    public static float TextWidth(string text, float size, bool bold = false)
    {
        using var font = Font(size, bold);
        return font.MeasureText(text);
    }

    /// <summary>Empty axes in the house style, which draw on whatever is under them.</summary>
    public static Plot NewPlot()
    {
        Install();
        var plot = new Plot();
        plot.RenderManager.ClearCanvasBeforeEachRender = false;
        plot.FigureBackground.Color = Colors.Transparent;
        plot.Grid.MajorLineColor = Color.FromSKColor(Ink.Faint);
        foreach (var axis in plot.Axes.GetAxes())
        {
            axis.FrameLineStyle.Color = axis.MajorTickStyle.Color = axis.MinorTickStyle.Color = Color.FromSKColor(Ink.Black);
            axis.FrameLineStyle.Hairline = axis.MajorTickStyle.Hairline = axis.MinorTickStyle.Hairline = false;
            (axis.FrameLineStyle.Width, axis.MajorTickStyle.Width, axis.MinorTickStyle.Width) = (1, 1, 0.5f);
            (axis.MajorTickStyle.Length, axis.MinorTickStyle.Length) = (4.5f, 2.5f);
            axis.TickLabelStyle.FontSize = TickSize;
            axis.TickLabelStyle.ForeColor = Color.FromSKColor(Ink.Black);
        }

        // ScottPlot centres the whole line of type on a tick, which leaves digits too high.
        plot.Axes.Left.TickLabelStyle.OffsetY = 2;
        plot.Axes.Bottom.TickLabelStyle.OffsetY = 2;

        var legend = plot.Legend;
        legend.FontSize = NoteSize;
        legend.ShadowColor = Colors.Transparent;
        legend.OutlineColor = Color.FromSKColor(Ink.Pale);
        legend.BackgroundColor = Colors.White.WithAlpha(0.88);
        legend.Padding = new(7, 4);
        legend.Margin = new(7);
        legend.InterItemPadding = new(8, 1);
        return plot;
    }

    private static SKTypeface Load(string name)
    {
        using var stream = typeof(HouseStyle).Assembly.GetManifestResourceStream(name)!;
        using var data = SKData.Create(stream);
        return SKTypeface.FromData(data);
    }

    private sealed class EmbeddedFonts : IFontResolver
    {
        public SKTypeface CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) =>
            CreateTypeface(fontName, weight >= FontWeight.SemiBold, false);

        public SKTypeface CreateTypeface(string fontName, bool bold, bool italic) => (bold ? Bold : Regular).Value;
    }
}
