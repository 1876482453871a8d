using Terrane.Earth;
using Terrane.Tomography;

namespace Terrane.Reports;

/// <summary>How figures of a model or a survey show places: in which frame and unit, and with which instruments.</summary>
/// <param name="Frame">The frame that points are in.</param>
/// <param name="Length">The unit of lengths, and so of velocities.</param>
/// <param name="UsesElevation">Whether the vertical axis is elevation rather than depth.</param>
internal sealed record Scene(ModelFrame Frame, Unit Length, bool UsesElevation = false)
{
    /// <summary>The shots or local earthquakes.</summary>
    public IReadOnlyList<Point3> Sources { get; init; } = [];

    public IReadOnlyList<Point3> Receivers { get; init; } = [];

    /// <summary>The receivers of teleseisms, which stay plain to see among thousands of others.</summary>
    public IReadOnlyList<Point3> Stations { get; init; } = [];

    public IEnumerable<Point3> Instruments => Sources.Concat(Receivers).Concat(Stations);

    public bool IsProfile => Frame is ProfileFrame;

    public bool IsSpherical => Frame is SphereFrame;

    public string VerticalLabel => Label(UsesElevation ? "Elevation" : "Depth");

    /// <summary>Of a degree: to a kilometre, or on a site that is measured in metres, to one of those.</summary>
    private int Decimals => Length == Unit.Kilometre ? 2 : 5;

    /// <summary>The scene of the picks that were placed; the others are null.</summary>
    public static Scene Of(ModelFrame frame, PickSet picks, IEnumerable<Observation?> observations)
    {
        var placed = observations.OfType<Observation>().ToList();
        Point3[] stations = [.. placed.Where(one => !one.IsLocal).Select(one => one.Receiver).Distinct()];
        return new(frame, picks.LengthUnit,
            picks.UsesElevation && (frame is not SphereFrame || picks.LengthUnit != Unit.Kilometre))
        {
            Sources = [.. placed.Where(one => one.IsLocal).Select(one => one.Source).Distinct()],
            Receivers = [.. placed.Select(one => one.Receiver).Except(stations)],
            Stations = stations,
        };
    }

    /// <summary>A quantity with the unit of length: "Distance (km)".</summary>
    public string Label(string quantity) => $"{quantity} ({Length.Symbol})";

    /// <summary>A length in metres as a reader wants it: "12 km".</summary>
    public string Text(double metres, int digits = 4) =>
        $"{Numbers.Short(Length.FromSi(metres), digits).Replace('-', '−')} {Length.Symbol}";

    /// <summary>The value of a depth on the vertical axis.</summary>
    public double Vertical(double depth) => Length.FromSi(UsesElevation ? 0 - depth : depth);

    public GeoPoint OnGlobe(Point3 point) => Frame.ToWorld(point) is var at ? new(at.Y, at.X) : default;

    public Point3 FromGlobe(GeoPoint point) => Frame.ToLocal(new(point.Longitude, point.Latitude, 0));

    /// <summary>Where a point is, in a few words.</summary>
    public string Place(Point3 point) => Frame switch
    {
        ProfileFrame => Text(point.X),
        SphereFrame => $"{Latitude(OnGlobe(point).Latitude)}, {Longitude(OnGlobe(point).Longitude)}",
        _ => $"({Numbers.Short(Length.FromSi(point.X), 4)}, {Numbers.Short(Length.FromSi(point.Y), 4)}) {Length.Symbol}",
    };

    public string Latitude(double degrees) => Angle(degrees, Decimals, "N", "S");

    public string Longitude(double degrees) => Angle(GeoPoint.WrapLongitude(degrees), Decimals, "E", "W");

    /// <summary>
    /// Marks the sources and receivers on a panel, the more numerous kind first and smaller, so that neither hides the other.
    /// </summary>
    /// <param name="panel">Where to draw.</param>
    /// <param name="place">A point's place on the panel; NaN if it is not shown.</param>
    /// <param name="scale">A factor on the symbols' size.</param>
    /// <param name="labelled">Whether the legend explains them.</param>
    public void MarkInstruments(Panel panel, Func<Point3, (double X, double Y)> place, double scale = 1, bool labelled = false)
    {
        // On a small panel, thousands of dots would hide the model beneath them.
        const int MostOutlined = 130, MostOverModel = 4000;
        (IReadOnlyList<Point3> Points, Symbol Symbol, SkiaSharp.SKColor Ink, string Label)[] kinds =
        [
            (Receivers, IsProfile ? Symbol.InvertedTriangle : Symbol.Triangle, Ink.White, "Receivers"),
            (Stations, Symbol.Triangle, Ink.White, "Stations"),
            (Sources, Symbol.Star, Ink.Yellow, "Sources"),
        ];
        foreach (var (points, symbol, ink, label) in kinds.OrderByDescending(kind => kind.Points.Count))
        {
            var shown = points.Select(place).Where(at => !double.IsNaN(at.X + at.Y)).ToList();
            if (shown.Count > MostOverModel && !IsProfile && panel.ColourBar is not null)
                continue;

            var (x, y, name) = (shown.Select(at => at.X), shown.Select(at => at.Y), labelled && shown.Count > 0 ? label : null);

            // Where both kinds are dots, the legend's two must differ.
            var dot = symbol != Symbol.Star && Sources.Count > MostOutlined ? Ink.Grey : Ink.Black;
            if (points.Count > MostOutlined)
                panel.Points(x, y, dot.Faded(0.75), scale * (points.Count > 500 ? 1.6 : 2.4), name);
            else
                panel.Symbols(x, y, symbol, ink, scale * (points.Count > 60 ? 5 : points.Count > 30 ? 6 : 8), name);
            if (points.Count > MostOutlined && IsProfile && Lone(shown) is { Count: > 0 and <= MostOutlined } lone)
                panel.Symbols(lone.Select(at => at.X), lone.Select(at => at.Y), symbol, ink, scale * 7);
        }
    }

    /// <summary>
    /// Those with no neighbour within a hundredth of the line, such as instruments on the seafloor beside a dense spread on
    /// land. As dots they would be lost on the line of the ground.
    /// </summary>
    private static List<(double X, double Y)> Lone(List<(double X, double Y)> places)
    {
        var line = places.OrderBy(at => at.X).ToList();
        double room = line.Count > 1 ? (line[^1].X - line[0].X) / 100 : 0;
        return [.. line.Where((at, i) =>
            (i == 0 || at.X - line[i - 1].X > room) && (i + 1 == line.Count || line[i + 1].X - at.X > room))];
    }

    private static string Angle(double degrees, int decimals, string positive, string negative) =>
        $"{Numbers.Short(Math.Round(Math.Abs(degrees), decimals), 3 + decimals)}°{(degrees < 0 ? negative : positive)}";
}
