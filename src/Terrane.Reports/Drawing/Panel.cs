using ScottPlot;
using SkiaSharp;

namespace Terrane.Reports;

/// <summary>
/// One pair of axes. What can be drawn on it is in Marks/, as extension methods; later marks cover earlier ones.
/// </summary>
internal sealed class Panel(string xLabel, string yLabel, string? title)
{
    private const float Tallest = 560, Flattest = 125;

    private readonly List<Action<PanelCanvas>> marks = [], unclippedMarks = [];
    private readonly List<LegendItem> legend = [];
    private bool isToScale;
    private double? exaggeration;

    public PanelAxis X { get; } = new(xLabel);

    public PanelAxis Y { get; } = new(yLabel);

    public string? Title { get; set; } = title;

    /// <summary>
    /// The height of the frame in points; the greatest height, if the panel is to scale. By default it suits the width.
    /// </summary>
    public float? Height { get; set; }

    /// <summary>The scale that the colour bar shows. Marks that take a scale set it; null for no bar.</summary>
    public ColourScale? ColourBar { get; set; }

    public bool HasGrid { get; set; } = true;

    /// <summary>False for a panel that draws its own outline, such as a polar map.</summary>
    public bool HasAxes { get; set; } = true;

    /// <summary>The corner of the legend, which appears when a mark has a label.</summary>
    public Corner LegendCorner { get; set; } = Corner.UpperRight;

    /// <summary>Where symbols stand, in data units. Labels keep clear of them.</summary>
    public List<(double X, double Y)> Occupied { get; } = [];

    /// <summary>Makes y grow downward.</summary>
    public Panel DepthDown()
    {
        Y.IsReversed = true;
        return this;
    }

    public Panel Limits(double xMin, double xMax, double yMin, double yMax)
    {
        X.Range(xMin, xMax);
        Y.Range(yMin, yMax);
        return this;
    }

    /// <summary>
    /// Gives the frame the shape of the data, whose axes must share a unit. Any exaggeration is stated over the frame.
    /// </summary>
    /// <param name="verticalExaggeration">By default 1, unless the panel would be too flat to read.</param>
    public Panel ToScale(double? verticalExaggeration = null)
    {
        (isToScale, exaggeration) = (true, verticalExaggeration);
        return this;
    }

    /// <summary>Adds a mark of any kind. Tell the axes what it covers with <see cref="PanelAxis.Include"/>.</summary>
    /// <param name="mark">Draws it, once the frame and the limits are known.</param>
    /// <param name="clipped">False for symbols that may stand on the frame, which are then drawn last.</param>
    public Panel Draw(Action<PanelCanvas> mark, bool clipped = true)
    {
        (clipped ? marks : unclippedMarks).Add(mark);
        return this;
    }

    /// <summary>Adds a line to the legend, unless the label is null.</summary>
    public void Explain(string? label, Action<LegendItem> symbol)
    {
        if (label is null)
            return;
        HouseStyle.Install();
        var item = new LegendItem { LabelText = string.Concat(label.Select(letter => char.IsControl(letter) ? ' ' : letter)) };
        item.LabelOffsetY = 1.5f;
        symbol(item);
        legend.Add(item);
    }

    /// <summary>The size of the frame, given the width that is free, and the exaggeration that results.</summary>
    public (SKSize Size, double Exaggeration) Fit(float width)
    {
        if (!isToScale)
            return (new(MathF.Round(width), MathF.Round(Height ?? Math.Clamp(0.72f * width, 120, 320))), 1);

        var ((left, right), (low, high)) = (X.Span(), Y.Span());
        double trueHeight = width * (high - low) / (right - left), flattest = Math.Min(Flattest, 0.4 * width);
        double stretch = exaggeration ?? (trueHeight >= flattest ? 1 : RoundStretch(1.4 * flattest / trueHeight));
        double height = Math.Min(trueHeight * stretch, Height ?? Tallest);
        static float Whole(double points) => (float)Math.Max(20, Math.Round(points));
        return (new(Whole(width * height / (trueHeight * stretch)), Whole(height)), stretch);
    }

    /// <summary>Draws the marks, axes and legend in a frame, and the labels round it.</summary>
    public void Render(SKCanvas canvas, SKSize figure, PanelPlace place, bool isVector)
    {
        var frame = place.Frame;
        var surface = new PanelCanvas(canvas, frame, X, Y, isVector);
        using var plot = HouseStyle.NewPlot();
        plot.Layout.Fixed(new PixelRect(frame.Left, frame.Right, frame.Bottom, frame.Top));
        var ((left, right), (bottom, top)) = (X.Span(), Y.Span());
        plot.Axes.SetLimits(
            X.IsReversed ? right : left, X.IsReversed ? left : right, Y.IsReversed ? top : bottom, Y.IsReversed ? bottom : top);
        plot.Axes.Bottom.TickGenerator = new FixedTicks(X.TicksFor(frame.Width, isHorizontal: true));
        plot.Axes.Left.TickGenerator = new FixedTicks(Y.TicksFor(frame.Height, isHorizontal: false));
        plot.Grid.IsVisible = HasGrid && HasAxes;
        foreach (var axis in plot.Axes.GetAxes())
            axis.IsVisible = HasAxes;
        plot.Legend.Alignment = Enum.Parse<Alignment>(LegendCorner.ToString());
        plot.Add.Plottable(new Marks(this, surface));
        RenderOnce(plot, canvas, figure);

        unclippedMarks.ForEach(mark => mark(surface));
        Label(canvas, place);
    }

    /// <summary>Plot.Render draws again when it has had to set up an axis, which would double all that is translucent.</summary>
    private static void RenderOnce(Plot plot, SKCanvas canvas, SKSize figure)
    {
        using var pack = new RenderPack(plot, new PixelRect(0, figure.Width, figure.Height, 0), canvas);
        foreach (var action in plot.RenderManager.RenderActions)
        {
            pack.CanvasState.Save();
            action.Render(pack);
            pack.CanvasState.RestoreAll();
        }
    }

    private static double RoundStretch(double rough) => rough <= 5 ? Math.Ceiling(rough) : Ticks.RoundStep(rough / 1.3);

    private void Label(SKCanvas canvas, PanelPlace place)
    {
        var frame = place.Frame;
        if (HasAxes)
        {
            canvas.Write(X.Label, new(frame.MidX, frame.Bottom + 34), new(HouseStyle.LabelSize) { MaxWidth = frame.Width + 40 });
            var upright = new TextStyle(HouseStyle.LabelSize) { Rotation = -90, MaxWidth = frame.Height + 40 };
            canvas.Write(Y.Label, new(frame.Left - place.LeftMargin + 14, frame.MidY), upright);
        }

        string note = place.Exaggeration switch
        {
            1 => "",
            < 1 => $"Widened {Numbers.Short(1 / place.Exaggeration)}×",
            _ => $"{(frame.Width > 500 ? "Vertical exaggeration" : "V.E.")} {Numbers.Short(place.Exaggeration)}×",
        };
        float room = frame.Width - HouseStyle.TextWidth(note, HouseStyle.NoteSize) - 6;
        canvas.Write(note, new(frame.Right, frame.Top - 13), new(Align: SKTextAlign.Right) { Colour = Ink.Grey });
        canvas.Write(
            Title ?? "", new(frame.Left, frame.Top - 14), new(HouseStyle.TitleSize, SKTextAlign.Left) { MaxWidth = room });
    }

    private sealed class FixedTicks(Tick[] ticks) : ITickGenerator
    {
        public Tick[] Ticks => ticks;

        public int MaxTickCount { get; set; } = int.MaxValue;

        public void Regenerate(CoordinateRange range, Edge edge, PixelLength size, Paint paint, LabelStyle labelStyle)
        {
        }
    }

    /// <summary>The panel's marks as ScottPlot sees them: above the grid, and below the frame and legend.</summary>
    private sealed class Marks(Panel panel, PanelCanvas surface) : IPlottable
    {
        public bool IsVisible { get; set; } = true;

        public IAxes Axes { get; set; } = new Axes();

        public IEnumerable<LegendItem> LegendItems => panel.legend;

        public AxisLimits GetAxisLimits() => AxisLimits.NoLimits;

        public void Render(RenderPack rp) => panel.marks.ForEach(mark => mark(surface));
    }
}

/// <summary>A corner of a panel.</summary>
internal enum Corner
{
    UpperLeft,
    UpperRight,
    LowerLeft,
    LowerRight,
}
