using SkiaSharp;
using Terrane.Earth;

namespace Terrane.Reports;

/// <summary>
/// A map in a figure. Land and sea lie under whatever is drawn on it; shores, the graticule and the frame lie over that, and
/// symbols on top. Positions are geographic, and fields have longitude as x and latitude as y.
/// </summary>
internal sealed class MapPanel
{
    /// <summary>Degrees between the points of a great circle, on a map of the world.</summary>
    private const double PathStep = 1.5;

    /// <summary>Labels of a global map stand within its panel, in a margin that is this part of its width.</summary>
    private const double GlobalMargin = 0.05;

    private static readonly SKColor Land = new(0xF1, 0xEF, 0xE9), Sea = new(0xE6, 0xF0, 0xF8);

    private static readonly Memo<MapView, Graticule> Graticules = new();
    private static readonly Memo<MapView, (List<List<MapPoint>> Land, List<List<MapPoint>> Shores)> Coasts = new();

    public MapPanel(Figure figure, MapView view, string? title = null)
    {
        View = view;
        Panel = figure.Add("", "", title).ToScale(1);
        Panel.HasGrid = false;
        var graticule = Graticules.Get(view, () => new(view));
        var (continents, shores) = Coasts.Get(view, () => Coastlines.In(view));

        // Where labels stand along the left and the bottom of a plain frame, they are the panel's own ticks.
        Panel.HasAxes = !view.IsGlobal && !view.HoldsPole;
        Panel.X.Marks =
            [.. graticule.Labels.Where(label => label.Side == LabelSide.Below).Select(label => (label.At.X, label.Text))];
        Panel.Y.Marks =
            [.. graticule.Labels.Where(label => label.Side == LabelSide.Left).Select(label => (label.At.Y, label.Text))];
        double margin = Panel.HasAxes ? 0 : GlobalMargin * view.Width;
        var (beside, above) = view.IsGlobal ? (margin / 2, 0) : (margin, margin);
        Panel.Limits(view.Left - margin, view.Right + beside, view.Bottom - beside, view.Top + above);

        Within(surface =>
        {
            using SKPaint sea = Pens.Fill(HasField ? Ink.White : Sea), land = Pens.Fill(Land);
            using var outline = PathOf(surface, continents);
            surface.Canvas.DrawRect(surface.Frame, sea);
            surface.Canvas.DrawPath(outline, land);
        });
        Panel.Draw(surface => DrawOverlay(surface, graticule, shores), clipped: false);
    }

    public MapView View { get; }

    /// <summary>Whether a field is drawn on it, over which the shores must stand out.</summary>
    public bool HasField { get; set; }

    /// <summary>For the title, height, legend, colour bar and notes. Its x and y are those of <see cref="MapPoint"/>.</summary>
    public Panel Panel { get; }

    /// <summary>
    /// Colours a field, and gives the panel its colour bar. A field that goes right round the globe is joined up.
    /// </summary>
    /// <param name="field">The values; NaN is left blank.</param>
    /// <param name="scale">Their colours.</param>
    /// <param name="opacity">From 0 (hidden) to 1, on any grid: a mask or a fade, such as by coverage.</param>
    public MapPanel Raster(GridField field, ColourScale scale, GridField? opacity = null)
    {
        GeoField values = new(field);
        var fade = opacity is null ? null : new GeoField(opacity);
        return Raster(point => (values.At(point), fade?.At(point) ?? 1), scale);
    }

    /// <summary>Colours each pixel by a function of its position: a value, NaN for none, and an opacity from 0 to 1.</summary>
    public MapPanel Raster(Func<GeoPoint, (double Value, double Opacity)> sample, ColourScale scale)
    {
        HasField = true;
        Panel.Raster(
            (x, y) =>
                View.Contains(new(x, y)) && View.Projection.Unproject(new(x, y)) is { } point ? sample(point) : (double.NaN, 0),
            scale);
        return this;
    }

    /// <summary>Contours a field. The lines stop at its holes, so set it to NaN where it is masked.</summary>
    public MapPanel Contours(GridField field, IEnumerable<double>? levels = null, SKColor? colour = null, bool labelled = true)
    {
        // Contouring on the page, not on the globe, leaves no seam or pole to mend.
        const int Steps = 200;
        var values = new GeoField(field);
        double[] x = Spread(View.Left, View.Right), y = Spread(View.Bottom, View.Top);
        var page = GridField.Of(
            x, y, (i, j) => View.Projection.Unproject(new(x[i], y[j])) is { } point ? values.At(point) : double.NaN);
        Panel.Contours(page, levels ?? ContourMarks.RoundLevels(field), colour, labelled: labelled);
        return this;

        static double[] Spread(double from, double to) =>
            [.. Enumerable.Range(0, Steps + 1).Select(i => double.Lerp(from, to, (double)i / Steps))];
    }

    /// <summary>The minor arcs of great circles. Up to a width of 0.5 they are drawn many times faster.</summary>
    public MapPanel Paths(
        IEnumerable<(GeoPoint From, GeoPoint To)> paths, SKColor colour, double width = 0.5, string? label = null)
    {
        double step = Math.Min(PathStep, double.RadiansToDegrees(View.Width) / 30);
        return Lines(paths.Select(path => path.From.PathTo(path.To, Math.Max(step, path.From.DistanceTo(path.To) / 500))), colour,
            width, label);
    }

    /// <summary>Lines through points that lie close together.</summary>
    public MapPanel Lines(IEnumerable<IEnumerable<GeoPoint>> lines, SKColor colour, double width = 0.5, string? label = null)
    {
        List<List<MapPoint>> pieces = [.. lines.SelectMany(View.Project)];
        Panel.Lines([], colour, width, label: label);
        Within(surface =>
        {
            using var pen = Pens.Stroke(colour, width);
            foreach (var piece in pieces)
            {
                using var path = PathOf(surface, [piece]);
                surface.Canvas.DrawPath(path, pen);
            }
        });
        return this;
    }

    /// <summary>Outlined symbols, such as stations. Those off the map are left out.</summary>
    public MapPanel Symbols(IEnumerable<GeoPoint> points, Symbol symbol, SKColor colour, double size = 8, string? label = null)
    {
        var (x, y) = Place(points);
        Panel.Symbols(x, y, symbol, colour, size, label);
        return this;
    }

    /// <summary>Outlined symbols, each with a colour and size of its own.</summary>
    public MapPanel Symbols(IEnumerable<GeoPoint> points, Symbol symbol, Func<int, (SKColor Colour, double Size)> look)
    {
        var (x, y) = Place(points);
        Panel.Symbols(x, y, symbol, look);
        return this;
    }

    /// <summary>Plain dots in any number, such as earthquakes.</summary>
    public MapPanel Points(IEnumerable<GeoPoint> points, SKColor colour, double size = 3.5, string? label = null)
    {
        var (x, y) = Place(points);
        Panel.Points(x, y, colour, size, label);
        return this;
    }

    /// <summary>Writes text at a place, moved by some points to the right and down.</summary>
    public MapPanel Text(string text, GeoPoint point, TextStyle? style = null, float right = 0, float down = 0)
    {
        if (View.Projection.Project(point) is var at && View.Contains(at))
        {
            Panel.Draw(clipped: false, mark: surface =>
                surface.Canvas.Write(
                    text, surface.Point(at.X, at.Y) + new SKPoint(right, down), style ?? new() { HasHalo = true }));
        }

        return this;
    }

    private static SKPath PathOf(PanelCanvas surface, IEnumerable<IEnumerable<MapPoint>> lines)
    {
        var path = new SKPath { FillType = SKPathFillType.EvenOdd };
        foreach (var line in lines)
        {
            if (line.Select(point => surface.Point(point.X, point.Y)).ToArray() is { Length: > 1 } points)
                path.AddPoly(points, close: false);
        }

        return path;
    }

    private (double[] X, double[] Y) Place(IEnumerable<GeoPoint> points)
    {
        var frame = View with
        {
            Left = View.Left - 1e-9,
            Right = View.Right + 1e-9,
            Bottom = View.Bottom - 1e-9,
            Top = View.Top + 1e-9
        };
        var page = points.Select(View.Projection.Project).Select(at => frame.Contains(at) ? at : new(double.NaN, double.NaN))
            .ToList();
        return ([.. page.Select(at => at.X)], [.. page.Select(at => at.Y)]);
    }

    private void Within(Action<PanelCanvas> mark) => Panel.Draw(surface => Clipped(surface, mark));

    private void Clipped(PanelCanvas surface, Action<PanelCanvas> mark)
    {
        using var outline = PathOf(surface, [View.Outline]);
        surface.Canvas.Save();
        surface.Canvas.ClipPath(outline, antialias: View.IsGlobal);
        mark(surface);
        surface.Canvas.Restore();
    }

    private void DrawOverlay(PanelCanvas surface, Graticule graticule, List<List<MapPoint>> shores)
    {
        using SKPaint grid = Pens.Stroke(Ink.Grey.Faded(0.35), 0.5), shore = Pens.Stroke(HasField ? Ink.Black : Ink.Grey, 0.5);
        using SKPath lines = PathOf(surface, graticule.Lines), coast = PathOf(surface, shores);
        Clipped(surface, _ =>
        {
            surface.Canvas.DrawPath(lines, grid);
            surface.Canvas.DrawPath(coast, shore);
        });
        if (Panel.HasAxes)
            return;

        using var pen = Pens.Stroke(Ink.Black, 0.8);
        using var frame = PathOf(surface, [View.Outline]);
        surface.Canvas.DrawPath(frame, pen);
        float size = surface.Frame.Width < 450 ? 9 : HouseStyle.NoteSize;
        List<SKPoint> taken = [];
        foreach (var (at, text, side) in graticule.Labels)
        {
            var (offset, style) = LabelStyle(side, size);
            var point = surface.Point(at.X, at.Y) + offset;
            if (taken.Exists(other => Math.Abs(other.X - point.X) < 3.6f * size && Math.Abs(other.Y - point.Y) < size))
                continue;
            taken.Add(point);
            surface.Canvas.Write(text, point, style);
        }
    }

    /// <summary>Beside a polar map the labels run along the frame, which takes less room.</summary>
    private (SKPoint Offset, TextStyle Style) LabelStyle(LabelSide side, float size) => side switch
    {
        LabelSide.Left when View.IsGlobal => (new(-6, 0), new(size, SKTextAlign.Right)),
        LabelSide.Left => (new(-9, 0), new(size) { Rotation = -90 }),
        LabelSide.Right => (new(9, 0), new(size) { Rotation = 90 }),
        LabelSide.Below => (new(0, 10), new(size)),
        LabelSide.Above => (new(0, -9), new(size)),
        _ => (default, new(size) { HasHalo = true }),
    };
}

/// <summary>Adds maps to figures.</summary>
internal static class Maps
{
    public static MapPanel AddMap(this Figure figure, MapView view, string? title = null) => new(figure, view, title);
}
