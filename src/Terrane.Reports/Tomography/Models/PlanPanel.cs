using SkiaSharp;
using Terrane.Earth;

namespace Terrane.Reports;

/// <summary>A view from above of a volume or of part of the sphere, which then has its coastlines.</summary>
internal sealed class PlanPanel
{
    private const int Samples = 150, EdgeSteps = 12;

    private static readonly Memo<object, Point3?[]> Feet = new();

    private readonly Scene scene;
    private readonly MapPanel? map;
    private readonly (double Left, double Right, double Bottom, double Top) page;

    /// <param name="figure">Takes the panel.</param>
    /// <param name="scene">The frame and the instruments.</param>
    /// <param name="low">The least corner of what is shown.</param>
    /// <param name="high">The greatest.</param>
    /// <param name="title">Over the panel.</param>
    public PlanPanel(Figure figure, Scene scene, Point3 low, Point3 high, string? title = null)
    {
        this.scene = scene;
        if (scene.IsSpherical)
        {
            var view = scene.Frame is SphereFrame { Tilt: 0 }
                ? MapView.Of(BoxOf(scene, low, high))
                : MapView.Around(Rim(scene, low, high), margin: 0);
            map = figure.AddMap(view, title);
            (Panel, page) = (map.Panel, (view.Left, view.Right, view.Bottom, view.Top));
            return;
        }

        page = (Place(low).X, Place(high).X, Place(low).Y, Place(high).Y);
        Panel = figure.Add(scene.Label("x"), scene.Label("y"), title).Limits(page.Left, page.Right, page.Bottom, page.Top)
            .ToScale(1);
    }

    public PlanPanel(Figure figure, ModelView view, string? title = null)
        : this(figure, view.Scene, view.Low, view.High, title)
    {
    }

    public Panel Panel { get; }

    /// <summary>Width over height.</summary>
    public static double AspectOf(Scene scene, Point3 low, Point3 high) =>
        (high.X - low.X) / (high.Y - low.Y) * (scene.IsSpherical ? Math.Cos((low.Y + high.Y) / 2 / SphereFrame.Radius) : 1);

    /// <summary>A box round some points, with a margin, and no thinner than a map can show.</summary>
    public static (Point3 Low, Point3 High) Around(IEnumerable<Point3> points)
    {
        var (low, high) = Point3.Bounds(points.Select(point => point with { Z = 0 }));
        double side = Math.Max(Math.Max(high.X - low.X, high.Y - low.Y), 1);
        double Room(double size) => 0.05 * side + Math.Max(0, 0.3 * side - size) / 2;
        var room = new Point3(Room(high.X - low.X), Room(high.Y - low.Y), 0);
        return (low - room, high + room);
    }

    /// <summary>The latitudes and longitudes that hold a box of a spherical frame.</summary>
    public static GeoBox BoxOf(Scene scene, Point3 low, Point3 high)
    {
        var rim = Rim(scene, low, high);
        return new(
            rim.Min(at => at.Latitude), rim.Max(at => at.Latitude), rim.Min(at => at.Longitude), rim.Max(at => at.Longitude));
    }

    /// <summary>Where a point falls on the panel.</summary>
    public (double X, double Y) Place(Point3 point) => map?.View.Projection.Project(scene.OnGlobe(point)) is { } at
        ? (at.X, at.Y)
        : (scene.Length.FromSi(point.X), scene.Length.FromSi(point.Y));

    /// <summary>Samples a function of place all over the panel: its value, and how well that is known, from 0 to 1.</summary>
    public PlanImage Sample(Func<Point3, (double Value, double Sampled)> at)
    {
        double shape = Math.Sqrt(Math.Clamp((page.Right - page.Left) / (page.Top - page.Bottom), 0.1, 10));
        double[] x = [.. Axis.Even(page.Left, page.Right, (int)(Samples * shape)).Nodes];
        double[] y = [.. Axis.Even(page.Bottom, page.Top, (int)(Samples / shape)).Nodes];
        float[] sampled = new float[x.Length * y.Length];
        var feet = Feet.Get((scene.Frame, scene.Length, map?.View, page),
            () => [.. x.SelectMany(east => y.Select(north => PointAt(east, north)))]);
        var values = GridField.Of(x, y, (i, j) =>
        {
            var (value, part) = feet[i * y.Length + j] is { } point ? at(point) : (double.NaN, 0);
            sampled[i * y.Length + j] = (float)part;
            return value;
        });
        return new(values, sampled);
    }

    /// <summary>Colours the panel by an image, over grey where that is not known.</summary>
    public PlanPanel Colour(PlanImage image, ColourScale scale, bool contoured = false, bool labelled = false)
    {
        map?.HasField = true;
        var values = image.Values;
        Panel.Polygon(
            [page.Left, page.Right, page.Right, page.Left], [page.Bottom, page.Bottom, page.Top, page.Top],
            scale.IsLog ? Ink.White : ModelField.Unknown);
        Panel.Raster(values, scale, values with
        {
            Values = scale.IsLog
                ? Array.ConvertAll(values.Values, value => (float)Math.Clamp(value / scale.Min, 0, 1))
                : image.Sampled,
        });
        if (contoured)
        {
            double[] levels = Ticks.Multiples(scale.Min, scale.Max, Ticks.RoundStep((scale.Max - scale.Min) / 7));
            Panel.Contours(image.Known, levels, Ink.Black.Faded(0.4), 0.5, labelled);
        }

        return this;
    }

    /// <summary>Draws a field's outline of the resolved region at a depth, if it has one.</summary>
    public PlanPanel Outline(ModelView view, ModelField field, double depth)
    {
        if (field.Outline is var (measure, level))
            Panel.Contours(Sample(foot => view.At(measure, foot with { Z = depth })).Values, [level], Ink.Black, 1.5, false);
        return this;
    }

    /// <summary>
    /// Marks the sources and receivers. The legend goes where fewest are, and names them only if none is there.
    /// </summary>
    public PlanPanel Instruments(double scale = 1, bool labelled = false)
    {
        var crowds = Enum.GetValues<Corner>().Select(corner => (Corner: corner, Count: labelled ? CountIn(corner) : 0));
        (Panel.LegendCorner, int hidden) = crowds.MinBy(crowd => crowd.Count);
        scene.MarkInstruments(Panel, Place, scale, labelled && hidden == 0);
        return this;
    }

    /// <summary>Draws paths as they look from above.</summary>
    public PlanPanel Paths(
        IEnumerable<Point3[]> paths, SKColor colour, double width = 0.5, string? label = null, bool dashed = false)
    {
        Panel.Lines(
            paths.Select(path => Array.ConvertAll(path, Place))
                .Select(path => new Polyline(Array.ConvertAll(path, at => at.X), Array.ConvertAll(path, at => at.Y))),
            colour, width, dashed, label);
        return this;
    }

    /// <summary>Symbols coloured by a value, such as a delay at each station.</summary>
    public PlanPanel Values(IReadOnlyList<(Point3 Point, double Value)> marks, ColourScale scale, Symbol symbol = Symbol.Circle)
    {
        var places = marks.Select(mark => Place(mark.Point)).ToList();
        double size = Math.Clamp(90 / Math.Sqrt(marks.Count + 1), 4, 12);
        Panel.ColourBar = scale;
        Panel.Symbols([.. places.Select(at => at.X)], [.. places.Select(at => at.Y)], symbol, i => (scale[marks[i].Value], size));
        return this;
    }

    private static List<GeoPoint> Rim(Scene scene, Point3 low, Point3 high) =>
    [
        .. from part in Enumerable.Range(0, EdgeSteps + 1).Select(step => (double)step / EdgeSteps)
           let inner = Point3.Lerp(low, high, part)
           from corner in new[] { low, high }
           from point in new[] { inner with { X = corner.X }, inner with { Y = corner.Y } }
           select scene.OnGlobe(point),
    ];

    private int CountIn(Corner corner)
    {
        const double Reach = 0.22;
        double x = corner is Corner.UpperLeft or Corner.LowerLeft ? page.Left : page.Right;
        double y = corner is Corner.UpperLeft or Corner.UpperRight ? page.Top : page.Bottom;
        return scene.Instruments.Select(Place).Count(at =>
            Math.Abs(at.X - x) < Reach * (page.Right - page.Left) && Math.Abs(at.Y - y) < Reach * (page.Top - page.Bottom));
    }

    private Point3? PointAt(double x, double y) =>
        map is null ? new(x * scene.Length.ToSi, y * scene.Length.ToSi, 0)
        : map.View.Projection.Unproject(new(x, y)) is { } point ? scene.FromGlobe(point) : null;
}

/// <summary>Values over a plan, and how well each is known, from 0 to 1.</summary>
internal sealed record PlanImage(GridField Values, float[] Sampled)
{
    /// <summary>The values with holes where they are not known.</summary>
    public GridField Known =>
        Values with { Values = [.. Values.Values.Zip(Sampled, (value, part) => part < 0.5 ? float.NaN : value)] };
}
